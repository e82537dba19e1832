package model

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// An axis is a key of a data cube other than time. Its values may be of several
// levels, of which only one is ever shown.
type axis struct {
	*Field
	total   int   // the code of the value that holds all others, or -1
	finest  []int // the codes of the level that is shown
	largest int   // among those

	addsUp   bool // a total equals the sum of its parts
	averages bool // the total lies between its parts
	bounds   bool // the values are an estimate, which is total, and its bounds
}

// cells holds the measure along an axis, for each combination of the other keys.
// A value that is missing has no entry.
type cells []map[int]float64

func (c *dataCube) cellsAlong(a *axis) cells {
	enough := 300
	if c.sparse {
		enough = 3000 // each holds few values
	}
	var others []*Field
	for _, other := range c.axes {
		if other != a {
			others = append(others, other.Field)
		}
	}
	if c.time != nil {
		others = append(others, c.time)
	}
	var all cells
	index := make(map[string]int)
	var id []byte
	for fact := range c.Size() {
		values := c.measure.Measure.Of(fact)
		if len(values) == 0 || len(a.Dimension.Of(fact)) == 0 {
			continue
		}
		id = cellOf(id[:0], others, fact)
		i, known := index[string(id)]
		if !known && len(all) == enough {
			continue
		} else if !known {
			i, index[string(id)] = len(all), len(all)
			all = append(all, make(map[int]float64))
		}
		all[i][int(a.Dimension.Of(fact)[0])] = values[0]
	}
	return all
}

func sumOf(cell map[int]float64, codes []int) (sum float64, n int) {
	for _, code := range codes {
		if value, ok := cell[code]; ok {
			sum, n = sum+value, n+1
		}
	}
	return sum, n
}

// ratio returns the usual sum of some values over that of others, if four cells
// in five agree on it within a tolerance, and else NaN.
func (all cells) ratio(parts, whole []int, tolerance float64) float64 {
	var ratios []float64
	for _, cell := range all {
		over, n := sumOf(cell, parts)
		if under, _ := sumOf(cell, whole); under != 0 && n >= 2 {
			ratios = append(ratios, over/under)
		}
	}
	if slices.Sort(ratios); len(ratios) == 0 {
		return math.NaN()
	}
	median := quantile(ratios, 0.5)
	agree := len(slices.DeleteFunc(slices.Clone(ratios), func(r float64) bool { return math.Abs(r-median) > tolerance }))
	if agree*5 < len(ratios)*4 {
		return math.NaN()
	}
	return median
}

// accompanies reports whether most cells that have one of the parts have the whole too.
func (all cells) accompanies(whole int, parts []int) bool {
	with, without, isPart := 0, 0, make(map[int]bool, len(parts))
	for _, code := range parts {
		isPart[code] = true
	}
	for _, cell := range all {
		found := false
		for code := range cell {
			found = found || isPart[code]
		}
		if !found {
			continue
		}
		if _, ok := cell[whole]; ok {
			with++
		} else {
			without++
		}
	}
	return with > 4*without
}

// areFull reports whether most cells have most of some values.
func (all cells) areFull(codes []int) bool {
	full := 0
	for _, cell := range all {
		if _, n := sumOf(cell, codes); n > 1 && 2*n > len(codes) {
			full++
		}
	}
	return 2*full > len(all)
}

// means returns one cell, with the mean magnitude of each value.
func (all cells) means() cells {
	sums, counts := make(map[int]float64), make(map[int]float64)
	for _, cell := range all {
		for code, value := range cell {
			sums[code] += math.Abs(value)
			counts[code]++
		}
	}
	for code := range sums {
		sums[code] /= counts[code]
	}
	return cells{sums}
}

// byMagnitude returns the codes that have a value, the largest first.
func (all cells) byMagnitude() []int {
	means := all.means()[0]
	return slices.SortedFunc(maps.Keys(means), func(a, b int) int { return cmp.Or(cmp.Compare(means[b], means[a]), a-b) })
}

// readLevels finds the total of an axis and its finest level.
func (c *dataCube) readLevels(a *axis) error {
	s, all := c.Of, c.cellsAlong(a)
	codes := all.byMagnitude()
	for code := range a.Dimension.Keys { // the cells are only some
		if !slices.Contains(codes, code) {
			codes = append(codes, code)
		}
	}
	if c.readBounds(a, codes) {
		return nil
	}
	var evidence string
	if a.total, evidence = s.namedTotal(a.Field); c.sparse && a.total >= 0 && evidence != corrected && !all.accompanies(a.total, codes) {
		a.total = -1 // an item may be called "all staff"
	}
	parents, children, err := s.parents(a.Field)
	if err != nil {
		return err
	}
	if c.sparse { // a heading may have items of its own; a subtotal comes with its parts
		maps.DeleteFunc(parents, func(code int, _ bool) bool { return !all.accompanies(code, children[code]) })
	}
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
	c.settleLevel(a, all, codes[0], children)
	if len(a.finest) > 0 {
		a.largest = a.finest[0]
	}
	if a.total >= 0 && !a.addsUp && len(a.finest) > 1 {
		ratio := all.ratio(a.finest, []int{a.total}, math.Inf(1))
		a.averages = ratio > 0.7*float64(len(a.finest))
		if a.Field = a.with(a.Column); !a.averages && ratio > 1.05 {
			a.Overlaps = true
			a.mark(0.2, "the values of "+quoted(a.Label)+" overlap, or hold subtotals")
		}
	}
	if c.sparse && !a.addsUp && !a.isLikelyPartition() && all.areFull(a.finest) {
		s.conclude(a.Label, "versions of each item, which are never added up", "most items come once for each of its values")
		a.Field = a.with(a.Column)
		a.Overlaps = true
	}
	slices.Sort(a.finest)
	return nil
}

// findSums looks among the largest values for one that equals the sum of all
// smaller ones, or a half or a third of that where there are several levels.
func (c *dataCube) findSums(a *axis, all cells, codes []int) (evidence string) {
	for i, code := range codes[:min(3, len(codes))] {
		tolerance := 0.005
		if code == a.total {
			tolerance = 0.03 // parts are often rounded, or suppressed
		}
		if c.sparse && !all.accompanies(code, codes[i+1:]) {
			continue
		}
		compared := all
		if c.Of.Sampled && !c.sparse { // a sample leaves most cells without some part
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
			a.addsUp = len(a.finest) < len(codes)-1 // or pickLevel must tell them apart
		}
		break
	}
	return evidence
}

// pickLevel narrows the finest values to the most numerous kind, where their
// classes, their namespaces or the lengths of their codes show several levels.
func (c *dataCube) pickLevel(a *axis, all cells) {
	class := make(map[string]string)
	for _, cl := range a.Classes {
		for _, iri := range cl.Members {
			class[iri] = cl.IRI
		}
	}
	// Where the largest value has no name and most others do, it is likely a group of them.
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
		if len(names) < 2 || c.sparse && !all.accompanies(levels[names[len(names)-1]][0], levels[names[0]]) {
			continue
		}
		equal := math.Abs(all.ratio(levels[names[0]], levels[names[1]], 0.02)-1) < 0.02
		if equal || i < 3 && a.Kind != "" && a.Dimension.Keys[0].Kind == rdf.IRI {
			top := levels[names[len(names)-1]]
			if a.total < 0 && len(top) == 1 && top[0] == a.finest[0] {
				a.total = top[0]
			}
			a.finest, a.addsUp = levels[names[0]], a.addsUp || equal
			c.Of.conclude(a.Label, "of "+human.Int(len(names))+" levels; the one with "+human.Count(len(a.finest), "value", "values")+" is shown", "their names, their classes, their IRIs or their sums")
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
		c.Of.conclude(a.Label, quoted(a.Dimension.Labels[a.total])+" is the estimate, and the rest are its bounds", "their names")
	}
	return a.bounds
}

// namedTotal returns the code of the value that the user or its own name calls a
// total, or -1.
func (s *Set) namedTotal(f *Field) (int, string) {
	d, found := f.Dimension, -1
	for code, key := range d.Keys {
		if slices.ContainsFunc(s.options.Totals[f.Leaf()], func(name string) bool { return Names(name, key, d.Labels[code]) }) {
			return code, corrected
		}
		if isTotalName(key, d.Labels[code]) && (found < 0 || len(d.Labels[code]) < len(d.Labels[found])) {
			found = code
		}
	}
	return found, "its name"
}

// Names reports whether a user means a key by name: its IRI, the end of that, its
// spelling or its label.
func Names(name string, key rdf.Term, text string) bool {
	return name == key.Value || name == key.String() || strings.EqualFold(name, text) || key.Kind == rdf.IRI && name == vocab.LocalName(key.Value)
}

// parts returns the axis with its finest level only.
func (a *axis) parts() *Field {
	var above []int
	for code := range a.Dimension.Keys {
		if _, found := slices.BinarySearch(a.finest, code); !found {
			above = append(above, code)
		}
	}
	f := withoutLevels(a.with(a.Column), above)
	if a.total < 0 || a.addsUp {
		f.Parts = len(a.finest)
	}
	return f
}

func withoutLevels(f *Field, codes []int) *Field {
	if len(codes) == 0 {
		return f
	}
	keys, labels := keysOf(f.Dimension, codes)
	parts := f.with(f.Without(keys))
	parts.Notes = append(parts.Notes, "Left out of "+quoted(f.Label)+", as a total or another level: "+quotedList(labels)+".")
	return parts
}

// isPartition reports whether the finest values split one whole, so that they may
// be summed. A few values with no total could as well be different indicators.
func (c *dataCube) isPartition(a *axis) bool {
	// A sample has too few whole rows to show a total that has no name.
	return !a.Overlaps && (a.addsUp || c.sparse || a.isLikelyPartition() && !c.Of.Sampled)
}

func (a *axis) isLikelyPartition() bool {
	const many = 12
	return len(a.finest) >= many || IsPlace(a.Column) || wordsOf(a.Column).include(partitionWords)
}
