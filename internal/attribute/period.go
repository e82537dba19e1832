package attribute

import (
	"cmp"
	"slices"
	"strings"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/timespan"
	"github.com/spade/spade/rdf"
)

// comparePeriods orders by start, then a whole before its parts.
func comparePeriods(a, b rdf.Term) int {
	aStart, aEnd, _ := timespan.Of(a)
	bStart, bEnd, _ := timespan.Of(b)
	return cmp.Or(aStart.Compare(bStart), bEnd.Compare(aEnd), rdf.Compare(a, b))
}

// periodWords say, in the name of a property or of an IRI's folder, that 1980
// is a year and not an item's number.
var periodWords = setOf(`year years period periods time calendar date interval season quarter month week temporal
	jahr jahre zeit zeitraum periode kalender jaar tijd année annee période temps calendrier año ano anio anno any
	periodo período tiempo tempo calendario år aar vuosi rok év`)

// asPeriods returns t on the scale of periods if nearly all its values name one,
// as those of a statistical cube do. The few others are left out.
func asPeriods(t *table) *table {
	const mostOthers = 3
	if t.scale != "" || !slices.ContainsFunc(t.values, isNoNumber) {
		return t
	}
	namedAsTime := wordsOf(t.Leaf(), t.leafLabel).include(periodWords)
	var others []rdf.Term
	certain := false
	for _, value := range t.values {
		if value.Datatype != "" {
			return t
		}
		start, end, ok := timespan.Of(value)
		if !ok || start.Year() < 1000 || start.Year() > 2200 {
			if others = append(others, value); len(others) > mostOthers || value.Kind == rdf.Blank {
				return t
			}
			continue
		}
		// A bare year or a range of them may as well be a number or a class of sizes.
		bare := start.YearDay() == 1 && end.YearDay() == 1
		certain = certain || namedAsTime || !bare || inPeriodFolder(value)
	}
	isOther := func(value rdf.Term) bool { return slices.Contains(others, value) }
	if !certain || len(t.values) < 2*len(others)+2 || t.share(isOther) > 0.05 {
		return t
	}
	out := *t
	if len(others) > 0 {
		out = *t.without(reasonIf(isOther, "no period"))
		out.fragment.filter("!%s", spelledAs(out.fragment.Variable, others))
	}
	out.scale = insight.Period
	return &out
}

func inPeriodFolder(value rdf.Term) bool {
	segments := strings.FieldsFunc(value.Value, func(r rune) bool { return r == '/' || r == '#' })
	folders := segments[max(0, len(segments)-3) : len(segments)-1]
	return value.Kind == rdf.IRI && slices.ContainsFunc(folders, func(folder string) bool {
		return !strings.Contains(folder, ".") && wordsOf(folder, "").include(periodWords) // a host is no folder
	})
}
