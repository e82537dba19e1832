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
		f.filter(`isLiteral(%s) && COALESCE(LANG(%s), "") = ""`, f.Variable)
	} else {
		f.filter("LCASE(LANG(%s)) = %s", f.Variable, rdf.Quote(tag))
	}
	return out
}

// OfClass returns c as a dimension of the resources that are stated to be of a
// class. The caller lists them as keys.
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

// Merged returns c as a dimension in which each list of IRIs or strings is one key, its first.
func (c *Column) Merged(lists [][]rdf.Term) *Column {
	from := c.Dimension
	variable, into := from.Fragment.Variable, sequence(len(from.Keys))
	expression := variable
	for _, keys := range slices.Backward(lists) {
		for _, key := range keys[1:] {
			if code := slices.Index(from.Keys, key); code >= 0 {
				into[code] = uint32(slices.Index(from.Keys, keys[0]))
			}
		}
		// The first string is replaced too, since some engines tell a stated one from a constant.
		replaced := keys[1:]
		if isLiteral(keys[0]) {
			replaced = keys
		}
		expression = "IF(COALESCE(" + isKey(variable, replaced, from.Keys) + ", false), " + keys[0].String() + ",\n     " + expression + ")"
	}
	d := from.withCodes(factsOf(from.Offsets, len(from.Codes)), func(codes []uint32, fact int) []uint32 {
		start := len(codes)
		for _, code := range from.Of(fact) {
			codes = append(codes, into[code])
		}
		return codes[:start+len(distinctCodes(codes[start:]))]
	})
	d.Merged, d.Fragment.Repeats = lists, true
	d.Fragment.bind(suffixed(variable, "merged"), expression)
	return c.restricted(d, nil, []string{expression})
}

// Having returns the fragment that matches the facts with one of some keys of c.
func (c *Column) Having(keys []rdf.Term) Fragment {
	f := c.Dimension.Fragment
	plain := len(f.Match) == 1 && len(f.Bind) == 0
	if plain && len(keys) == 1 && isNameable(keys[0]) && slices.Contains(c.Dimension.Keys, keys[0]) {
		// The filters can go: the key has passed them.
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
	from := c.Measure
	m := from.withValues(factsOf(from.Offsets, len(from.Values)), func(values []float64, fact int) []float64 {
		for _, n := range from.Of(fact) {
			if low <= n && n <= high {
				values = append(values, n)
			}
		}
		return values
	})
	if !math.IsInf(low, -1) {
		m.Fragment.filter("%s >= %s", m.Number, bound(low))
	}
	if !math.IsInf(high, 1) {
		m.Fragment.filter("%s <= %s", m.Number, bound(high))
	}
	return c.restricted(nil, m, m.Fragment.Filter[len(from.Fragment.Filter):])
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

// keeping returns c as a dimension of the keys that pass a test, and leaves it
// to the caller to filter its fragment.
func (c *Column) keeping(keep func(key rdf.Term) bool) *Column {
	from := c.Dimension
	kept := make([]bool, len(from.Keys))
	var dropped []string
	for code, key := range from.Keys {
		if kept[code] = keep(key); !kept[code] {
			dropped = append(dropped, key.Value, key.Datatype, key.Language)
		}
	}
	d := from.withCodes(factsOf(from.Offsets, len(from.Codes)), func(codes []uint32, fact int) []uint32 {
		for _, code := range from.Of(fact) {
			if kept[code] {
				codes = append(codes, code)
			}
		}
		return codes
	})
	return c.restricted(d, nil, dropped)
}

// restricted returns a copy of c with other values. It mixes a description of the change
// into the digest, so that the copy is not taken for c.
func (c *Column) restricted(d *Dimension, m *Measure, change []string) *Column {
	out := *c
	out.Dimension, out.Measure = d, m
	for _, s := range change {
		out.Digest = maphash.Comparable(digestSeed, [2]uint64{out.Digest, maphash.String(digestSeed, s)})
	}
	return out.recounted()
}
