package explore

import (
	"slices"
	"sync"
)

// A boundedMap drops its oldest key when it is full. It is safe for concurrent use.
type boundedMap[V any] struct {
	most int

	mu     sync.Mutex
	keys   []string // oldest first
	values map[string]V
}

func newBoundedMap[V any](most int) *boundedMap[V] {
	return &boundedMap[V]{most: most, values: make(map[string]V)}
}

func (r *boundedMap[V]) get(key string) (V, bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	value, ok := r.values[key]
	return value, ok
}

func (r *boundedMap[V]) put(key string, value V) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if _, known := r.values[key]; !known {
		r.keys = append(r.keys, key)
	}
	if r.values[key] = value; len(r.keys) > r.most {
		delete(r.values, r.keys[0])
		r.keys = slices.Delete(r.keys, 0, 1)
	}
}

// clear empties the map, and returns what it held.
func (r *boundedMap[V]) clear() map[string]V {
	r.mu.Lock()
	defer r.mu.Unlock()
	values := r.values
	r.keys, r.values = nil, make(map[string]V)
	return values
}
