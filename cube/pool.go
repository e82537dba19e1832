package cube

import (
	"math/bits"
	"sync"
	"unsafe"
)

// Scratch memory is recycled within an evaluation and between evaluations: a
// search makes thousands, and fresh pages cost more than the work done in them.
//
// pools[c] holds blocks of 1<<c bytes, as pointers, which a sync.Pool stores
// without allocating. All types share them, so that the memory that held a
// plan's keys goes on to hold a measure.
var pools [bits.UintSize]sync.Pool

// pointerFree types may share untyped memory.
type pointerFree interface {
	uint32 | uint64 | vector | Cell | vectorCell
}

// borrow returns a slice of n elements with arbitrary contents. It is never nil.
func borrow[T pointerFree](n int) []T {
	if n == 0 {
		return []T{}
	}
	size := int(unsafe.Sizeof(*new(T)))
	class := max(bits.Len(uint(n*size-1)), 3)
	block, ok := pools[class].Get().(*uint64)
	if !ok {
		block = &make([]uint64, 1<<class/8)[0]
	}
	return unsafe.Slice((*T)(unsafe.Pointer(block)), 1<<class/size)[:n]
}

// recycle returns borrowed slices to the pool. They may have been shortened.
func recycle[T pointerFree](used ...[]T) {
	for _, s := range used {
		if bytes := uint(cap(s)) * uint(unsafe.Sizeof(*new(T))); bytes > 0 {
			pools[bits.Len(bytes-1)].Put((*uint64)(unsafe.Pointer(unsafe.SliceData(s))))
		}
	}
}
