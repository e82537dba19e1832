package attribute

import (
	"slices"

	"github.com/spade/spade/rdf"
)

// Merged returns c as a dimension in which each list of IRIs or strings is one key, its first.
func (c *Column) Merged(lists [][]rdf.Term) *Column {
	from := c.Dimension
	out, d := *c, *from
	out.Dimension, out.Measure = &d, nil
	d.Merged = lists
	d.Offsets, d.Codes, d.Fragment = []uint32{0}, nil, d.Fragment.clone()

	f, first := &d.Fragment, make(map[uint32]uint32)
	expression := f.Variable
	for _, keys := range slices.Backward(lists) {
		for _, key := range keys[1:] {
			first[uint32(slices.Index(from.Keys, key))] = uint32(slices.Index(from.Keys, keys[0]))
		}
		// A string is replaced too, since some engines tell a stated one from a constant.
		replaced := keys[1:]
		if keys[0].Kind == rdf.Literal {
			replaced = keys
		}
		expression = "IF(COALESCE(" + isKey(f.Variable, replaced, from.Keys) + ", false), " + keys[0].String() + ",\n     " + expression + ")"
	}
	f.bind(suffixed(f.Variable, "merged"), expression)
	f.Repeats, out.Digest = true, restrictedDigest(c.Digest, []string{expression})

	for fact := range factsOf(from.Offsets, len(from.Codes)) {
		codes := slices.Clone(from.Of(fact))
		for i, code := range codes {
			if merged, ok := first[code]; ok {
				codes[i] = merged
			}
		}
		slices.Sort(codes)
		d.Codes = append(d.Codes, slices.Compact(codes)...)
		d.Offsets = append(d.Offsets, uint32(len(d.Codes)))
	}
	d.compact()
	out.recount()
	return &out
}
