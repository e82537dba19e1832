package explore

import (
	"slices"
	"sync"
)

// recent keeps the values that were put last. It is safe for concurrent use.
type recent[V any] struct {
	most int

	mu     sync.Mutex
	keys   []string // oldest first
	values map[string]V
}

func newRecent[V any](most int) *recent[V] { return &recent[V]{most: most, values: make(map[string]V)} }

func (r *recent[V]) get(key string) (V, bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	value, ok := r.values[key]
	return value, ok
}

func (r *recent[V]) put(key string, value V) {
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

// clear forgets all values, and returns them.
func (r *recent[V]) clear() map[string]V {
	r.mu.Lock()
	defer r.mu.Unlock()
	values := r.values
	r.keys, r.values = nil, make(map[string]V)
	return values
}
