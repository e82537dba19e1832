package model

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// An axis is a key of a data cube other than time. Its values may belong to several levels of a
// hierarchy, of which one is shown.
type axis struct {
	*Field
	total   int   // the code of the value that holds all others, or -1
	finest  []int // the codes of the level that is shown
	largest int   // among those

	addsUp   bool // a total equals the sum of its parts
	averages bool // the total lies between its parts
	bounds   bool // the values are an estimate, which is total, and its bounds
}

// mayBeTotal reports whether a value may be the total of some parts. Among line items,
// it must occur together with them; otherwise it is just another item.
func (c *dataCube) mayBeTotal(all cells, code int, parts []int) bool {
	return c.layout == grid || all.occursWith(code, parts)
}

// readLevels finds the total of an axis and its finest level.
func (c *dataCube) readLevels(a *axis) error {
	s, all := c.Parent, c.cellsAlong(a)
	codes := all.byMagnitude()
	for code := range a.Dimension.Keys { // the cells are a sample, and may lack some
		if !slices.Contains(codes, code) {
			codes = append(codes, code)
		}
	}
	if c.readBounds(a, codes) {
		return nil
	}
	var evidence string
	if a.total, evidence = s.namedTotal(a.Field); a.total >= 0 && evidence != corrected && !c.mayBeTotal(all, a.total, codes) {
		a.total = -1 // an item may be called "all staff"
	}
	parents, children, err := s.parents(a.Field)
	if err != nil {
		return err
	}
	maps.DeleteFunc(parents, func(code int, _ bool) bool { return !c.mayBeTotal(all, code, children[code]) })
	codes = withoutStrayParts(codes, all, parents, children)
	if a.total < 0 && len(parents) > 0 && parents[codes[0]] {
		if roots := slices.DeleteFunc(slices.Collect(maps.Keys(parents)), func(code int) bool { return !parents[code] }); len(roots) == 1 {
			a.total, evidence = codes[0], "the graph's hierarchy"
		}
	}
	a.finest = slices.DeleteFunc(slices.Clone(codes), func(code int) bool { _, above := parents[code]; return above || code == a.total })
	if found := c.findSums(a, all, codes); found != "" {
		evidence = found
	}
	if a.total >= 0 {
		s.conclude(a.Label, quoted(a.Dimension.Labels[a.total])+" is the total", evidence)
	}
	c.chooseLevel(a, all, codes[0], children)
	if len(a.finest) > 0 {
		a.largest = a.finest[0]
	}
	if a.total >= 0 && !a.addsUp && len(a.finest) > 1 {
		ratio := all.ratio(a.finest, []int{a.total}, math.Inf(1))
		a.averages = ratio > 0.7*float64(len(a.finest))
		if !a.averages && ratio > 1.05 {
			a.Overlaps = true
			a.penalize(0.2, "the values of "+quoted(a.Label)+" overlap, or hold subtotals")
		}
	}
	if c.layout == lineItems && !a.addsUp && !a.isLikelyPartition() && all.areFull(a.finest) {
		s.conclude(a.Label, "versions of each item, which are never added up", "most items come once for each of its values")
		a.Overlaps = true
	}
	slices.Sort(a.finest)
	return nil
}

// findSums looks among the largest values for a total: one that equals the sum of all smaller
// values, or that sum over the number of levels.
func (c *dataCube) findSums(a *axis, all cells, codes []int) (evidence string) {
	for i, code := range codes[:min(3, len(codes))] {
		tolerance := 0.005
		if code == a.total {
			tolerance = 0.03 // parts are often rounded, or suppressed
		}
		if !c.mayBeTotal(all, code, codes[i+1:]) {
			continue
		}
		compared := all
		if c.Parent.Sampled && c.layout == grid { // a sample leaves most cells without some part
			compared, tolerance = all.means(), 0.05
		}
		ratio := compared.ratio(codes[i+1:], []int{code}, tolerance)
		levels := math.Round(ratio)
		if !(math.Abs(ratio-levels) <= tolerance) || levels < 1 || levels > 4 || levels > 1 && (len(codes) < 7 || i > 0) {
			continue
		}
		a.addsUp = true
		a.finest = slices.DeleteFunc(a.finest, func(other int) bool { return slices.Contains(codes[:i+1], other) })
		if a.total < 0 || a.total == code {
			a.total, evidence = codes[0], "it holds the sum of the other values"
		}
		if levels > 1 {
			a.addsUp = len(a.finest) < len(codes)-1 // or keepLargestLevel must tell them apart
		}
		break
	}
	return evidence
}

// keepLargestLevel keeps the largest level among the finest values, if their names, classes,
// namespaces or code lengths show that they mix several.
func (c *dataCube) keepLargestLevel(a *axis, all cells) {
	class := make(map[string]string)
	for _, cl := range a.Classes {
		for _, iri := range cl.Members {
			class[iri] = cl.IRI
		}
	}
	// If the largest value is a bare code and most others have names, it is likely their total.
	nameless := make(map[rdf.Term]bool)
	if d := a.Dimension; len(a.finest) > 0 && a.Named > 0.5 && d.Labels[a.finest[0]] == vocab.LocalName(d.Keys[a.finest[0]].Value) {
		for code, key := range d.Keys {
			nameless[key] = d.Labels[code] == vocab.LocalName(key.Value) && d.Labels[code] == strings.ToUpper(d.Labels[code])
		}
	}
	for i, signature := range []func(key rdf.Term) string{
		func(key rdf.Term) string { return strconv.FormatBool(nameless[key]) },
		func(key rdf.Term) string { return class[key.Value] },
		func(key rdf.Term) string { return strings.TrimSuffix(key.Value, vocab.LocalName(key.Value)) },
		func(key rdf.Term) string { return human.Int(len(key.Value)) },
	} {
		levels := make(map[string][]int)
		for _, code := range a.finest {
			name := signature(a.Dimension.Keys[code])
			levels[name] = append(levels[name], code)
		}
		names := slices.SortedFunc(maps.Keys(levels), func(x, y string) int { return cmp.Or(len(levels[y])-len(levels[x]), strings.Compare(x, y)) })
		if len(names) < 2 || !c.mayBeTotal(all, levels[names[len(names)-1]][0], levels[names[0]]) {
			continue
		}
		equal := math.Abs(all.ratio(levels[names[0]], levels[names[1]], 0.02)-1) < 0.02
		if equal || i < 3 && a.Kind != "" && a.Dimension.Keys[0].Kind == rdf.IRI {
			top := levels[names[len(names)-1]]
			if a.total < 0 && len(top) == 1 && top[0] == a.finest[0] {
				a.total = top[0]
			}
			a.finest, a.addsUp = levels[names[0]], a.addsUp || equal
			c.Parent.conclude(a.Label, "of "+human.Int(len(names))+" levels; the one with "+human.Count(len(a.finest), "value", "values")+" is shown", "their names, their classes, their IRIs or their sums")
			return
		}
	}
}

// readBounds recognises an axis that holds an estimate and its confidence interval.
func (c *dataCube) readBounds(a *axis, codes []int) bool {
	estimates := slices.DeleteFunc(slices.Clone(codes), func(code int) bool { return splitWords(a.Dimension.Labels[code]).include(boundWords) })
	if len(codes) == 3 && len(estimates) == 0 {
		estimates = codes[1:2]
	}
	if a.bounds = len(estimates) == 1 && len(codes) > 2; a.bounds {
		a.total = estimates[0]
		c.Parent.conclude(a.Label, quoted(a.Dimension.Labels[a.total])+" is the estimate, and the rest are its bounds", "their names")
	}
	return a.bounds
}

// namedTotal returns the code of the value that the user or its own name calls a
// total, or -1.
func (s *AnnotatedSet) namedTotal(f *Field) (int, string) {
	d, found := f.Dimension, -1
	for code, key := range d.Keys {
		if slices.ContainsFunc(s.options.Totals[f.Leaf()], func(name string) bool { return NamesKey(name, key, d.Labels[code]) }) {
			return code, corrected
		}
		if isTotalName(key, d.Labels[code]) && (found < 0 || len(d.Labels[code]) < len(d.Labels[found])) {
			found = code
		}
	}
	return found, "its name"
}

// withoutTotals leaves totals out of the dimensions of a set that is not a cube. If there are any,
// no measure may be summed. Nor may a stock that is recorded at several dates.
func (s *AnnotatedSet) withoutTotals(fields []*Field) []*Field {
	fields, totalled := slices.Clone(fields), false
	for i, f := range fields {
		if f.Dimension == nil || f.Dimension.Scale != insight.Nominal || f.IsSelf() || f.LongTail || f.Derivation() != "" {
			continue
		}
		if code, evidence := s.namedTotal(f); code >= 0 && (evidence == corrected || len(splitWords(f.Dimension.Labels[code])) == 1) {
			s.conclude(f.Label, quoted(f.Dimension.Labels[code])+" is a total", evidence)
			fields[i], totalled = f.without([]int{code}, asLevel), true
		}
	}
	dated := slices.ContainsFunc(fields, func(f *Field) bool { return attribute.IsTime(f.Column) && f.Neighbours == 0 }) && !s.named()
	for i, f := range fields {
		if f.Measure != nil && (totalled || dated && f.Additivity == Stock) {
			fields[i] = f.with(f.Column)
			fields[i].Additivity = Rate
		}
	}
	return fields
}
