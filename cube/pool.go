package cube

import (
	"math/bits"
	"sync"
	"unsafe"
)

// Scratch memory is recycled within an evaluation and between evaluations: a
// search makes thousands, and fresh pages cost more than the work done in them.
var (
	indexPool pool[uint32]
	keyPool   pool[uint64]
	valuePool pool[float64]
	cellPool  pool[Cell]
)

// A pool recycles slices. Class c holds those with the capacity 1<<c, as
// pointers to their first element, which a sync.Pool stores without allocating.
type pool[T any] struct {
	classes [bits.UintSize]sync.Pool
}

// get returns a slice of n elements with arbitrary contents. It is never nil.
func (p *pool[T]) get(n int) []T {
	if n == 0 {
		return []T{}
	}
	class := bits.Len(uint(n - 1))
	if first, ok := p.classes[class].Get().(*T); ok {
		return unsafe.Slice(first, 1<<class)[:n]
	}
	return make([]T, n, 1<<class)
}

// put takes back slices that get returned. It ignores empty ones.
func (p *pool[T]) put(used ...[]T) {
	for _, s := range used {
		if len(s) > 0 {
			p.classes[bits.Len(uint(cap(s)))-1].Put(&s[0])
		}
	}
}
