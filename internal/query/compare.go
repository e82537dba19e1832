package query

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/spade/spade/endpoint"
	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/sparql"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// errRowsLost means that the endpoint's reply is incomplete or malformed.
var errRowsLost = errors.New("the endpoint did not send all the groups")

// IsFatal reports whether err will make every further query fail too.
func IsFatal(err error) bool {
	return err != nil && !errors.Is(err, errRowsLost) && endpoint.Fatal(err)
}

// Check runs text, a query for the insight, and returns the groups in which the endpoint
// disagrees. An error means that the insight could not be checked.
func Check(ctx context.Context, client *endpoint.Client, in insight.Insight, text string) ([]insight.Difference, error) {
	var variables []string
	for _, d := range in.Dimensions {
		variables = append(variables, d.Variable)
	}
	rows, err := client.Select(ctx, text, append(variables, "value")...)
	if err != nil {
		return nil, err
	}
	differences, err := compare(in, rows)
	if err != nil || len(differences) == 0 {
		return nil, err
	}
	// A difference may only be a silently truncated reply, so have the endpoint count its rows.
	count, err := client.Select(ctx, countOf(text), "groups_")
	if err == nil {
		err = checkCount(count, len(rows))
	}
	return differences, err
}

// checkCount compares the reply to a query of [countOf] with the number of rows received.
func checkCount(rows [][]rdf.Term, received int) error {
	if len(rows) != 1 {
		return errRowsLost
	}
	if n, ok := numberOf(rows[0][0]); !ok || int(n) != received {
		return fmt.Errorf("%w: %d of %s", errRowsLost, received, rows[0][0].Value)
	}
	return nil
}

// countOf returns a query that counts the rows of text. It relies on the layout of
// [Query.finish], in which only the clauses of the outermost SELECT are not indented.
func countOf(text string) string {
	var head, dataset, body strings.Builder
	for line := range strings.Lines(text) {
		switch keyword, _, _ := strings.Cut(line, " "); keyword {
		case "PREFIX":
			head.WriteString(line)
		case "FROM":
			dataset.WriteString(line)
		case "ORDER", "#":
		default:
			body.WriteString(line)
		}
	}
	return head.String() + "SELECT (COUNT(*) AS ?groups_)\n" + dataset.String() + "WHERE {\n" + body.String() + "}\n"
}

// compare matches rows of keys and a value with the insight's groups.
func compare(in insight.Insight, rows [][]rdf.Term) ([]insight.Difference, error) {
	normalize, ours, err := indexGroups(in.Groups)
	if err != nil {
		return nil, err
	}
	tolerance := toleranceFor(in)
	var differences []insight.Difference
	answered := make([]bool, len(in.Groups))
	// If groups tie at the limit of a ranking, the endpoint may keep other ones than we did.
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
		theirs := valueOf(row)
		i, known := ours[normalize.keys(keys)]
		switch {
		case !known && theirs != nil && len(in.Groups) == in.Limit && math.Abs(*theirs-cut) <= tolerance(value, *theirs):
			tied = append(tied, row)
			continue
		case !known || answered[i]:
			differences = append(differences, extraRow(row))
			continue
		case theirs == nil || math.Abs(*theirs-in.Groups[i].Value) > tolerance(value, *theirs):
			differences = append(differences, differenceIn(in.Groups[i], theirs))
		}
		answered[i] = true
	}
	for i, g := range in.Groups {
		switch {
		case answered[i]:
		case len(tied) > 0 && g.Value-cut <= tolerance(tied[0][len(g.Keys)], g.Value):
			tied = tied[1:]
		default:
			differences = append(differences, differenceIn(g, nil))
		}
	}
	for _, row := range tied {
		differences = append(differences, extraRow(row))
	}
	return differences, nil
}

// numberOf reads a number from an engine, even if its text is invalid for its datatype.
func numberOf(t rdf.Term) (float64, bool) {
	if n, ok := t.Number(); ok {
		return n, true
	}
	return sparql.FromQLever(t).Number()
}

// valueOf returns the number in the last column of a row, or nil.
func valueOf(row []rdf.Term) *float64 {
	if n, ok := numberOf(row[len(row)-1]); ok {
		return &n
	}
	return nil
}

// extraRow returns the difference for a row that matches none of our groups.
func extraRow(row []rdf.Term) insight.Difference {
	keys := row[:len(row)-1]
	labels := mapped(keys, func(key rdf.Term) string { return key.Value })
	return insight.Difference{Keys: mapped(keys, rdf.Term.String), Labels: labels, Theirs: valueOf(row)}
}

func differenceIn(g insight.Group, theirs *float64) insight.Difference {
	return insight.Difference{Keys: g.Keys, Labels: g.Labels, Ours: &g.Value, Theirs: theirs}
}

// toleranceFor returns a function that gives the rounding error to allow in the number n,
// which an engine sent as value. Sums differ in their last bits with the order of their
// terms, and Virtuoso prints six digits of a double. A count must be exact.
func toleranceFor(in insight.Insight) func(value rdf.Term, n float64) float64 {
	// A sum near zero may result from large terms that cancel. The largest group suggests their
	// size. The allowance is capped, so that it cannot hide an error in a small group.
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

// indexGroups maps the groups' keys to their positions. It uses the most lenient normalizer
// that keeps all groups distinct, and returns that too.
func indexGroups(groups []insight.Group) (normalizer, map[string]int, error) {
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
	var normalize normalizer
	var found map[string]int
	for _, normalize = range []normalizer{byValue(6), byValue(13), byValue(-1), byValueAndKind, byDatatype, rdf.Term.String} {
		found = make(map[string]int, len(groups))
		for i := range keys {
			found[normalize.keys(keys[i])] = i
		}
		if len(found) == len(groups) {
			break
		}
	}
	return normalize, found, nil
}
