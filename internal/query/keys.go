package query

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/label"
	"github.com/spade/spade/internal/sparql"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// A normalizer maps a key to a string that is the same on every engine. Engines rewrite
// literals: "01" may come back as "1", and true as 1.
type normalizer func(rdf.Term) string

func (n normalizer) keys(keys []rdf.Term) string { return strings.Join(mapped(keys, n), " ") }

// byValue normalizes numbers, booleans and negative years by their value. It rounds
// fractions and huge numbers to the given significant digits, or with -1 not at all.
func byValue(digits int) normalizer {
	return func(t rdf.Term) string {
		if truth, err := strconv.ParseBool(t.Value); err == nil && t.Datatype == vocab.XSDBoolean {
			return map[bool]string{false: "0", true: "1"}[truth] // as Virtuoso sends them
		}
		switch n, ok := numberOf(t); {
		case t.Datatype != "" && t.IsDate() && strings.HasPrefix(t.Value, "-"):
			t.Value = "-" + strings.TrimLeft(t.Value, "-0") // Virtuoso sends -0044 as -044
			return t.String()
		case !ok || !t.IsNumeric():
			return t.String()
		case n == math.Trunc(n) && (digits < 0 || math.Abs(n) < 1e15):
			return strconv.FormatFloat(n, 'f', 0, 64)
		default:
			return strconv.FormatFloat(n, 'g', digits, 64)
		}
	}
}

// byValueAndKind normalizes by value, but keeps true distinct from 1.
func byValueAndKind(t rdf.Term) string {
	if t.Datatype == vocab.XSDBoolean {
		return "truth:" + byValue(-1)(t)
	}
	return byValue(-1)(t)
}

// byDatatype keeps 1 distinct from 1.0, and undoes only QLever's rewriting of datatypes.
func byDatatype(t rdf.Term) string { return sparql.FromQLever(t).String() }

// A keyIndex maps a key from the endpoint to its code in the sample's column.
type keyIndex map[string]int

func indexKeys(c *attribute.Column) keyIndex {
	index := make(keyIndex)
	for code, key := range c.Dimension.Keys {
		index[byValue(-1)(key)] = code
	}
	for code, key := range c.Dimension.Keys {
		index[key.String()] = code // "1" and "01" may be two groups
	}
	return index
}

func (x keyIndex) find(key rdf.Term) (code int, ok bool) {
	if code, ok = x[key.String()]; !ok {
		code, ok = x[byValue(-1)(key)]
	}
	return code, ok
}

// Table converts an answer into a table. Keys that are in the sample get its terms and labels.
func (q *Query) Table(answer *Answer) *aggregate.Table {
	group := func(r Row) aggregate.Group { return aggregate.Group{Value: r.Value, Facts: r.Facts} }
	t := new(aggregate.Table)
	for _, row := range answer.Groups {
		t.Groups = append(t.Groups, group(row))
	}
	for _, row := range answer.Whole {
		t.Whole = group(row)
	}
	for d, c := range q.aggregate.Dimensions {
		keys, labels := answer.matchKeys(d, c)
		for i, row := range answer.Groups {
			g := &t.Groups[i]
			g.Keys, g.Labels = append(g.Keys, keys[row.Keys[d]]), append(g.Labels, labels[row.Keys[d]])
		}
		if answer.Margins != nil {
			t.Margins = append(t.Margins, make(map[rdf.Term]aggregate.Group))
			for _, row := range answer.Margins[d] {
				if key, shown := keys[row.Keys[0]]; shown {
					t.Margins[d][key] = group(row)
				}
			}
		}
	}
	q.aggregate.Sort(t)
	return t
}

// matchKeys maps each of the endpoint's keys of dimension d, whose column is c, to our term
// for it and to a unique label.
func (a *Answer) matchKeys(d int, c *attribute.Column) (map[rdf.Term]rdf.Term, map[rdf.Term]string) {
	keys := make(map[rdf.Term]rdf.Term)
	for _, row := range a.Groups {
		keys[row.Keys[d]] = row.Keys[d]
	}
	theirs, known := slices.SortedFunc(maps.Keys(keys), rdf.Compare), indexKeys(c)
	names := make([]string, len(theirs))
	for i, key := range theirs {
		code, ok := known.find(key)
		switch {
		case ok:
			names[i] = c.Dimension.Labels[code]
			if _, taken := keys[c.Dimension.Keys[code]]; !taken {
				keys[key] = c.Dimension.Keys[code]
			}
		case key.Kind == rdf.IRI:
			names[i] = cmp.Or(a.Labels[key.Value], vocab.Readable(key.Value))
		default:
			names[i] = cmp.Or(binLabel(c, key), c.LabelOf(key))
		}
	}
	label.Distinguish(theirs, names)
	labels := make(map[rdf.Term]string)
	for i, key := range theirs {
		labels[key] = names[i]
	}
	return keys, labels
}

func binLabel(c *attribute.Column, key rdf.Term) string {
	n, _ := key.Number()
	for edge, name := range c.Dimension.Bins {
		if e, _ := rdf.NewText(edge, "").Number(); e == n {
			return name
		}
	}
	return ""
}
