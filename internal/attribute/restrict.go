package attribute

import (
	"hash/maphash"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spade/spade/internal/sparql"
	"github.com/spade/spade/rdf"
)

// Without returns c as a dimension that lacks some keys.
func (c *Column) Without(keys []rdf.Term) *Column {
	dropped := termSet(keys)
	out := c.keeping(func(key rdf.Term) bool { return !dropped[key] })
	if f := &out.Dimension.Fragment; len(keys) > 0 {
		f.filter("%s", isNoKey(f.Variable, keys, c.Dimension.Keys))
	}
	return out
}

// Only returns c as a dimension that has no other keys than these.
func (c *Column) Only(keys []rdf.Term) *Column {
	kept := termSet(keys)
	out := c.keeping(func(key rdf.Term) bool { return kept[key] })
	f := &out.Dimension.Fragment
	f.filter("%s", isKey(f.Variable, keys, c.Dimension.Keys))
	return out
}

// InLanguage returns c as a dimension of the literals with one language tag,
// or of those with none if tag is empty.
func (c *Column) InLanguage(tag string) *Column {
	tag = strings.ToLower(tag)
	out := c.keeping(func(key rdf.Term) bool { return key.Kind == rdf.Literal && key.Language == tag })
	f := &out.Dimension.Fragment
	if tag == "" { // Virtuoso gives a number or a date no LANG at all
		f.filter(`isLiteral(%s) && COALESCE(LANG(%s), "") = ""`, f.Variable, f.Variable)
	} else {
		f.filter("LCASE(LANG(%s)) = %s", f.Variable, rdf.Quote(tag))
	}
	return out
}

// OfClass returns c as a dimension of the resources that are stated to be of a
// class. The caller knows these to be keys.
func (c *Column) OfClass(typeProperty, class string, keys []rdf.Term) *Column {
	kept := termSet(keys)
	out := c.keeping(func(key rdf.Term) bool { return kept[key] })
	f := &out.Dimension.Fragment
	typed := f.Variable + " " + propertyRef(typeProperty) + " " + rdf.Ref(class) + " ."
	if len(f.Bind) > 0 {
		f.Bind = append(f.Bind, typed) // a BIND must come before any use of its variable
	} else {
		f.Match = append(f.Match, typed)
	}
	return out
}

// Having returns the fragment that matches the facts with one of some keys of c.
func (c *Column) Having(keys []rdf.Term) Fragment {
	f := c.Dimension.Fragment
	plain := len(f.Match) == 1 && len(f.Bind) == 0
	if plain && len(keys) == 1 && isNameable(keys[0]) && slices.Contains(c.Dimension.Keys, keys[0]) {
		// The key passes the filters, or it would be none.
		line := sparql.Renaming{f.Variable: rdf.Ref(keys[0].Value)}.Apply(f.Match[0])
		return Fragment{Match: []string{line}, Repeats: f.Repeats, Inexpressible: f.Inexpressible}
	}
	f = f.clone()
	f.filter("%s", isKey(f.Variable, keys, c.Dimension.Keys))
	f.Repeats = true
	return f
}

// Within returns c as a measure of its numbers from low to high, inclusive.
// Either bound may be infinite.
func (c *Column) Within(low, high float64) *Column {
	out, m := *c, *c.Measure
	out.Dimension, out.Measure = nil, &m
	m.Offsets, m.Values = []uint32{0}, nil
	for fact := range factsOf(c.Measure.Offsets, len(c.Measure.Values)) {
		for _, n := range c.Measure.Of(fact) {
			if low <= n && n <= high {
				m.Values = append(m.Values, n)
			}
		}
		m.Offsets = append(m.Offsets, uint32(len(m.Values)))
	}
	m.Offsets, m.Fragment = unlessSingle(m.Offsets), m.Fragment.clone()
	if !math.IsInf(low, -1) {
		m.Fragment.filter("%s >= %s", m.Number, bound(low))
	}
	if !math.IsInf(high, 1) {
		m.Fragment.filter("%s <= %s", m.Number, bound(high))
	}
	out.Digest = restrictedDigest(c.Digest, m.Fragment.Filter[len(c.Measure.Fragment.Filter):])
	out.recount()
	return &out
}

// bound spells a number that a measure is compared with.
func bound(n float64) string {
	switch {
	case math.IsInf(n, 0):
		return strconv.FormatFloat(math.Copysign(math.MaxFloat64, n), 'e', -1, 64)
	case n == math.Trunc(n) && math.Abs(n) < 1e15:
		return strconv.FormatInt(int64(n), 10)
	default:
		return strconv.FormatFloat(n, 'e', -1, 64)
	}
}

// keeping returns c as a dimension of the keys that pass a test, with a fragment
// of its own that does not say so yet.
func (c *Column) keeping(keep func(key rdf.Term) bool) *Column {
	from := c.Dimension
	kept := make([]bool, len(from.Keys))
	var dropped []string
	for code, key := range from.Keys {
		if kept[code] = keep(key); !kept[code] {
			dropped = append(dropped, key.Value, key.Datatype, key.Language)
		}
	}
	out, d := *c, *from
	out.Dimension, out.Measure, out.Digest = &d, nil, restrictedDigest(c.Digest, dropped)
	d.Offsets, d.Codes, d.Fragment = []uint32{0}, nil, d.Fragment.clone()
	for fact := range factsOf(from.Offsets, len(from.Codes)) {
		for _, code := range from.Of(fact) {
			if kept[code] {
				d.Codes = append(d.Codes, code)
			}
		}
		d.Offsets = append(d.Offsets, uint32(len(d.Codes)))
	}
	d.compact()
	out.recount()
	return &out
}

// restrictedDigest keeps a column from passing for the one that it is a part of.
func restrictedDigest(digest uint64, restriction []string) uint64 {
	for _, s := range restriction {
		digest = maphash.Comparable(digestSeed, [2]uint64{digest, maphash.String(digestSeed, s)})
	}
	return digest
}

func termSet(keys []rdf.Term) map[rdf.Term]bool {
	set := make(map[rdf.Term]bool, len(keys))
	for _, key := range keys {
		set[key] = true
	}
	return set
}
