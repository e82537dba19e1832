package aggregate

import (
	"sync"

	"github.com/spade/spade/cube"
	"github.com/spade/spade/internal/attribute"
)

// preparedColumns holds columns as the cube takes them, each made on first use.
type preparedColumns struct {
	dimensions memo[attribute.Dimension, cube.Dimension]
	measures   memo[attribute.Measure, cube.Measure]
}

func (p *preparedColumns) dimension(d *attribute.Dimension) (*cube.Dimension, error) {
	return p.dimensions.get(d, func() (*cube.Dimension, error) { return cube.NewDimension(len(d.Keys), d.Offsets, d.Codes) })
}

func (p *preparedColumns) measure(m *attribute.Measure) (*cube.Measure, error) {
	return p.measures.get(m, func() (*cube.Measure, error) { return cube.NewMeasure(m.Offsets, m.Values) })
}

// A memo computes a value once for each key, and different keys in parallel.
type memo[K, V any] struct {
	mu     sync.Mutex
	values map[*K]func() (*V, error)
}

func (m *memo[K, V]) get(key *K, compute func() (*V, error)) (*V, error) {
	m.mu.Lock()
	value, known := m.values[key]
	if !known {
		if m.values == nil {
			m.values = make(map[*K]func() (*V, error))
		}
		value = sync.OnceValues(compute)
		m.values[key] = value
	}
	m.mu.Unlock()
	return value()
}

// wellFormed panics on a malformed column, which only a bug can bring here:
// [NewFactSet] has checked those that come from the cache.
func wellFormed[V any](column *V, err error) *V {
	if err != nil {
		panic(err)
	}
	return column
}
