package cachedb

import (
	"encoding/binary"
	"fmt"

	"github.com/RoaringBitmap/roaring/v2"
)

func appendString(b []byte, s string) []byte {
	return append(binary.AppendUvarint(b, uint64(len(s))), s...)
}

// A decoder reads numbers and strings. After a fault it yields zero values,
// so its user checks once, at the end.
type decoder struct {
	rest string
	bad  bool
}

func (d *decoder) require(ok bool) {
	if !ok {
		d.rest, d.bad = "", true
	}
}

func (d *decoder) uvarint() (n uint64) {
	for i := range min(len(d.rest), binary.MaxVarintLen64) {
		b := d.rest[i]
		n |= uint64(b&0x7f) << (7 * i)
		if b < 0x80 {
			d.rest = d.rest[i+1:]
			return n
		}
	}
	d.require(false)
	return 0
}

// below reads a number that must be less than limit.
func (d *decoder) below(limit int) int {
	if n := d.uvarint(); n < uint64(limit) {
		return int(n)
	}
	d.require(false)
	return 0
}

func (d *decoder) string() string {
	n := d.uvarint()
	if n > uint64(len(d.rest)) {
		d.require(false)
		return ""
	}
	s := d.rest[:n]
	d.rest = d.rest[n:]
	return s
}

func (d *decoder) finish(what string) error {
	if d.bad || d.rest != "" {
		return fmt.Errorf("%w (malformed %s)", ErrDamaged, what)
	}
	return nil
}

func encodeBitmap(b *roaring.Bitmap) []byte {
	if b == nil {
		b = roaring.New()
	}
	b = b.Clone()
	b.RunOptimize()
	data, _ := b.ToBytes() // writing to memory cannot fail
	return data
}

func decodeBitmap(data []byte) (*roaring.Bitmap, error) {
	b := roaring.New()
	if len(data) == 0 {
		return b, nil
	}
	if err := b.UnmarshalBinary(data); err != nil {
		return nil, fmt.Errorf("%w (%w)", ErrDamaged, err)
	}
	return b, nil
}
