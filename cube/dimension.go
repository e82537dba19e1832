package cube

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/RoaringBitmap/roaring/v2"
)

// A Dimension is a column to group by. It gives each fact a set of codes, which are
// indexes into the caller's list of values. It is immutable, and lattices may share it.
type Dimension struct {
	offsets     []uint32 // nil if every fact has exactly one code
	codes       []uint32 // ascending within a fact
	low, high   uint32   // the extremes of codes
	support     *roaring.Bitmap
	multiValued bool
}

// NewDimension returns the dimension in which fact i has the codes
// codes[offsets[i]:offsets[i+1]], or just codes[i] if offsets is nil. Codes are
// below cardinality. The slices are kept and must not change; they are copied
// only if some fact's codes do not ascend, and then a repeated code counts once.
func NewDimension(cardinality int, offsets, codes []uint32) (*Dimension, error) {
	if err := checkOffsets(offsets, len(codes)); err != nil {
		return nil, fmt.Errorf("cube: dimension: %w", err)
	}
	d := newDimension(asSets(offsets, codes))
	if len(codes) > 0 && int(d.high) >= cardinality {
		return nil, fmt.Errorf("cube: dimension: code %d is not below the cardinality %d", d.high, cardinality)
	}
	return d, nil
}

func newDimension(offsets, codes []uint32) *Dimension {
	d := &Dimension{offsets: offsets, codes: codes, low: math.MaxUint32, support: roaring.New()}
	for _, c := range codes {
		d.low, d.high = min(d.low, c), max(d.high, c)
	}
	if offsets == nil || onePerFact(offsets) {
		d.offsets = nil
		d.support.AddRange(0, uint64(len(codes)))
		return d
	}
	words := make([]uint64, (d.Facts()+63)/64)
	for f := range d.Facts() {
		words[f/64] |= uint64(min(offsets[f+1]-offsets[f], 1)) << (f % 64)
	}
	d.support.FromDense(words, true)
	d.multiValued = uint64(len(codes)) > d.support.GetCardinality()
	return d
}

// Facts returns the number of facts, with or without a code.
func (d *Dimension) Facts() int {
	if d.offsets == nil {
		return len(d.codes)
	}
	return len(d.offsets) - 1
}

// Codes returns the codes of a fact in ascending order. The caller must not change them.
func (d *Dimension) Codes(fact uint32) []uint32 {
	if d.offsets == nil {
		return d.codes[fact : fact+1]
	}
	return d.codes[d.offsets[fact]:d.offsets[fact+1]]
}

// between returns d without the codes outside [low, high].
func (d *Dimension) between(low, high uint32) *Dimension {
	offsets := make([]uint32, d.Facts()+1)
	codes := make([]uint32, 0, len(d.codes)/2)
	for f := range uint32(d.Facts()) {
		for _, c := range d.Codes(f) {
			if low <= c && c <= high {
				codes = append(codes, c)
			}
		}
		offsets[f+1] = uint32(len(codes))
	}
	return newDimension(offsets, codes)
}

// asSets returns the same column with each fact's codes strictly ascending.
func asSets(offsets, codes []uint32) (setOffsets, setCodes []uint32) {
	if ascending(offsets, codes) {
		return offsets, codes
	}
	setOffsets, setCodes = make([]uint32, len(offsets)), make([]uint32, 0, len(codes))
	for f := 1; f < len(offsets); f++ {
		start := len(setCodes)
		setCodes = append(setCodes, codes[offsets[f-1]:offsets[f]]...)
		slices.Sort(setCodes[start:])
		setCodes = setCodes[:start+len(slices.Compact(setCodes[start:]))]
		setOffsets[f] = uint32(len(setCodes))
	}
	return setOffsets, setCodes
}

func ascending(offsets, codes []uint32) bool {
	for f := 1; f < len(offsets); f++ {
		for i := offsets[f-1] + 1; i < offsets[f]; i++ {
			if codes[i-1] >= codes[i] {
				return false
			}
		}
	}
	return true
}

func onePerFact(offsets []uint32) bool {
	for f, o := range offsets {
		if o != uint32(f) {
			return false
		}
	}
	return true
}

func checkOffsets(offsets []uint32, values int) error {
	switch {
	case uint64(values) > math.MaxUint32:
		return fmt.Errorf("%d values are more than a column holds", values)
	case offsets == nil:
		return nil
	case len(offsets) == 0 || offsets[0] != 0 || int(offsets[len(offsets)-1]) != values:
		return fmt.Errorf("offsets must run from 0 to the number of values, %d", values)
	case !slices.IsSorted(offsets):
		return errors.New("offsets must not decrease")
	}
	return nil
}
