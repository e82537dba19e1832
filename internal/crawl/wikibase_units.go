package crawl

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/internal/wikibase"
	"github.com/spade/spade/rdf"
)

// inOneUnit returns the amounts of a quantity in the unit that most of them are stated
// in. Facts outside a sample may have other units and dates than those in it.
func inOneUnit(w *wikibase.Site, property string, values []fullValue, sampled bool) (wikibase.Unit, []edge) {
	unit := wikibase.Unit{Link: w.LinkOf(property)}
	current := latest(values)
	dated := slices.ContainsFunc(values, func(v fullValue) bool { return v.when.Kind == rdf.Literal })
	if unit.Earlier = len(values) - len(current); unit.Earlier > 0 || sampled && dated {
		unit.DatedBy = w.As(wikibase.Qualifier, w.PointInTime)
	}
	unit.IRI = commonest(current, func(v fullValue) (string, bool) { return v.detail.Value, rdf.Spellable(v.detail.Value) })
	var amounts []edge
	for _, v := range current {
		if v.detail.Value == unit.IRI {
			amounts = append(amounts, edge{v.subject, v.value})
		}
	}
	conversion := conversionTo(unit.IRI, current)
	if all := converted(current, unit.IRI, conversion); len(all) > len(amounts) || sampled && len(all) == len(amounts) {
		unit.Conversion, amounts = conversion, all
	}
	unit.Others = len(current) - len(amounts)
	return unit, amounts
}

// latest keeps, of each subject's values, those with the latest date, or all if none has one.
func latest(values []fullValue) []fullValue {
	last := make(map[graph.Node]rdf.Term)
	for _, v := range values {
		if compareDates(v.when, last[v.subject]) > 0 {
			last[v.subject] = v.when
		}
	}
	return slices.DeleteFunc(slices.Clone(values), func(v fullValue) bool { return compareDates(v.when, last[v.subject]) < 0 })
}

// compareDates orders a Wikibase's dates, which are all in one zone. No date comes first.
func compareDates(a, b rdf.Term) int {
	split := func(date rdf.Term) (int64, string) {
		year, ok := date.Year()
		if !ok {
			return math.MinInt64, ""
		}
		return year, strings.TrimLeft(date.Value[1:], "0123456789")
	}
	aYear, aRest := split(a)
	bYear, bRest := split(b)
	return cmp.Or(cmp.Compare(aYear, bYear), strings.Compare(aRest, bRest))
}

// commonest returns the key that most values have, and the least of several such.
func commonest[K cmp.Ordered](values []fullValue, keyOf func(fullValue) (K, bool)) (best K) {
	counts, most := make(map[K]int), 0
	for _, v := range values {
		if key, ok := keyOf(v); ok {
			counts[key]++
		}
	}
	for _, key := range slices.Sorted(maps.Keys(counts)) {
		if counts[key] > most {
			best, most = key, counts[key]
		}
	}
	return best
}

// conversionTo works out the conversion to a unit from the amounts that are stated in
// it. A Wikibase rounds some normalised amounts, so the commonest ratio decides.
func conversionTo(unit string, values []fullValue) wikibase.Conversion {
	const ratioDigits, keptDigits = 12, 6
	var c wikibase.Conversion
	c.From = commonest(values, func(v fullValue) (string, bool) {
		return v.inUnit.Value, v.detail.Value == unit && v.inUnit.Kind == rdf.IRI && rdf.Spellable(v.inUnit.Value)
	})
	c.Factor = commonest(values, func(v fullValue) (float64, bool) {
		stated, _ := v.value.Number()
		normalized, _ := v.normalized.Number()
		ratio, _ := strconv.ParseFloat(strconv.FormatFloat(normalized/stated, 'g', ratioDigits, 64), 64)
		return ratio, v.detail.Value == unit && v.inUnit.Value == c.From && stated != 0 && ratio > 0
	})
	if c.Factor == 0 {
		return wikibase.Conversion{}
	}
	smallest := 1.0
	for _, v := range values {
		if n, _ := v.normalized.Number(); n != 0 && v.inUnit.Value == c.From {
			smallest = min(smallest, math.Abs(n)/c.Factor)
		}
	}
	c.Scale = math.Pow10(keptDigits - int(math.Floor(math.Log10(smallest))))
	return c
}

// converted returns the amounts that a conversion applies to. Those that are stated in
// the unit stay exact.
func converted(values []fullValue, unit string, c wikibase.Conversion) (amounts []edge) {
	for _, v := range values {
		n, ok := v.value.Number()
		if v.detail.Value != unit {
			n, ok = v.normalized.Number()
			n = c.Apply(n)
		}
		if ok && c.From != "" && v.inUnit.Value == c.From {
			amounts = append(amounts, edge{v.subject, rdf.NewLiteral(strconv.FormatFloat(n, 'g', -1, 64), vocab.XSDDouble)})
		}
	}
	return amounts
}
