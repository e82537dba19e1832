package query

import (
	"context"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/spade/spade/endpoint"
	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/sparql"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// Check runs text, a query for the insight, and returns the groups in which the
// endpoint disagrees. An error means that there is no telling.
func Check(ctx context.Context, client *endpoint.Client, in insight.Insight, text string) ([]insight.Difference, error) {
	variables := make([]string, 0, len(in.Dimensions)+1)
	for _, d := range in.Dimensions {
		variables = append(variables, d.Variable)
	}
	rows, err := client.Select(ctx, text, append(variables, "value")...)
	if err != nil {
		return nil, err
	}
	differences, err := compare(in, rows)
	if err == nil && len(differences) > 0 {
		// Before we say that the endpoint disagrees: was that all of its answer?
		err = checkCount(ctx, client, text, len(rows))
	}
	return differences, err
}

// compare matches rows of keys and a value with the insight's groups.
func compare(in insight.Insight, rows [][]rdf.Term) ([]insight.Difference, error) {
	spell, ours, err := index(in.Groups)
	if err != nil {
		return nil, err
	}
	slack := toleranceFor(in)
	var differences []insight.Difference
	answered := make([]bool, len(in.Groups))
	// Where a tie straddles a limit, the endpoint may keep other groups of that value.
	var tied [][]rdf.Term
	cut := math.Inf(1)
	for _, g := range in.Groups {
		cut = min(cut, g.Value)
	}
	for _, row := range rows {
		keys, value := row[:len(row)-1], row[len(row)-1]
		if n, _ := value.Number(); keys[0].Kind == rdf.Unbound && n == 0 && len(rows) == 1 {
			break // some engines give one empty row where there is no group
		}
		var theirs *float64
		if n, ok := numberOf(value); ok {
			theirs = &n
		}
		i, known := ours[spellAll(keys, spell)]
		switch {
		case !known && theirs != nil && len(in.Groups) == in.Limit && math.Abs(*theirs-cut) <= slack(value, *theirs):
			tied = append(tied, row)
			continue
		case !known || answered[i]:
			differences = append(differences, surplus(row))
			continue
		case theirs == nil || math.Abs(*theirs-in.Groups[i].Value) > slack(value, *theirs):
			differences = append(differences, differenceIn(in.Groups[i], theirs))
		}
		answered[i] = true
	}
	for i, g := range in.Groups {
		switch {
		case answered[i]:
		case len(tied) > 0 && g.Value-cut <= slack(tied[0][len(g.Keys)], g.Value):
			tied = tied[1:]
		default:
			differences = append(differences, differenceIn(g, nil))
		}
	}
	for _, row := range tied {
		differences = append(differences, surplus(row))
	}
	return differences, nil
}

// numberOf reads a number that an engine sent, even in a datatype that it does not fit.
func numberOf(t rdf.Term) (float64, bool) {
	if n, ok := t.Number(); ok {
		return n, true
	}
	return sparql.FromQLever(t).Number()
}

// surplus returns the difference that a row makes which is none of our groups.
func surplus(row []rdf.Term) insight.Difference {
	var d insight.Difference
	if n, ok := numberOf(row[len(row)-1]); ok {
		d.Theirs = &n
	}
	for _, key := range row[:len(row)-1] {
		d.Keys, d.Labels = append(d.Keys, key.String()), append(d.Labels, key.Value)
	}
	return d
}

func differenceIn(g insight.Group, theirs *float64) insight.Difference {
	return insight.Difference{Keys: g.Keys, Labels: g.Labels, Ours: &g.Value, Theirs: theirs}
}

// toleranceFor returns how far an engine's rounding may take the number n, which
// it spelled as value. Sums differ in their last bits with the order of their
// terms, and Virtuoso prints six digits of a double. A count must be exact.
func toleranceFor(in insight.Insight) func(value rdf.Term, n float64) float64 {
	// A sum near zero may be what is left of large terms. The other groups hint at
	// their size, but one huge group must not excuse errors in the small ones.
	var cancellation float64
	for _, g := range in.Groups {
		cancellation = max(cancellation, min(1e-14*math.Abs(g.Value), 1e-6))
	}
	return func(value rdf.Term, n float64) float64 {
		summation := 1e-11*math.Abs(n) + cancellation
		mantissa, _, _ := strings.Cut(strings.ToLower(value.Value), "e")
		switch digits := strings.Trim(strings.Replace(mantissa, ".", "", 1), "+-0"); {
		case in.Function == insight.Count:
			return 0
		case value.Datatype != vocab.XSDDouble && value.Datatype != vocab.XSDFloat:
			return summation + 1e-12 // decimals are cut after 13 to 24 places
		case len(digits) <= 6:
			return summation + 5.1e-6*math.Abs(n)
		default:
			return summation
		}
	}
}

// A spelling makes keys comparable across engines, which rewrite literals.
type spelling func(rdf.Term) string

// index finds groups by their keys, in the loosest spelling that still tells
// all of them apart.
func index(groups []insight.Group) (spelling, map[string]int, error) {
	keys := make([][]rdf.Term, len(groups))
	for i, g := range groups {
		for _, key := range g.Keys {
			term, err := rdf.ParseTerm(key)
			if err != nil {
				return nil, nil, fmt.Errorf("key of a group: %w", err)
			}
			keys[i] = append(keys[i], term)
		}
	}
	var spell spelling
	var found map[string]int
	for _, spell = range []spelling{byValue(6), byValue(13), byValue(-1), truthApart, typesApart, rdf.Term.String} {
		found = make(map[string]int, len(groups))
		for i := range keys {
			found[spellAll(keys[i], spell)] = i
		}
		if len(found) == len(groups) {
			break
		}
	}
	return spell, found, nil
}

// byValue spells numbers and truth values by what they mean, and fractions
// and huge numbers to so many digits.
func byValue(digits int) spelling {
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

// truthApart spells by value, but tells true from 1.
func truthApart(t rdf.Term) string {
	if t.Datatype == vocab.XSDBoolean {
		return "truth:" + byValue(-1)(t)
	}
	return byValue(-1)(t)
}

// typesApart tells 1 from 1.0, as QLever or any other engine spells them.
func typesApart(t rdf.Term) string { return sparql.FromQLever(t).String() }

func spellAll(keys []rdf.Term, spell spelling) string {
	var b strings.Builder
	for _, key := range keys {
		b.WriteString(spell(key) + " ")
	}
	return b.String()
}
