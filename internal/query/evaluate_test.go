package query

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/sparql"
	"github.com/spade/spade/internal/testbed/inmemory"
	"github.com/spade/spade/rdf"
)

// reply reads rows of terms, separated by commas.
func reply(text string) (rows [][]rdf.Term) {
	for row := range strings.FieldsFuncSeq(text, func(r rune) bool { return r == ',' }) {
		var terms []rdf.Term
		for word := range strings.FieldsSeq(row) {
			terms = append(terms, term(word))
		}
		rows = append(rows, terms)
	}
	return rows
}

func TestParseRows(t *testing.T) {
	const group, sentinel = `<x:a> "2.5" 3^integer -,`, "- - - 1^integer"
	rows, err := parseRows(reply(group+"- - 0^integer -,"+sentinel), 1, false)
	if err != nil || len(rows) != 1 || !slices.Equal(rows[0].Keys, []rdf.Term{term("<x:a>")}) || rows[0].Value != 2.5 || rows[0].Facts != 3 {
		t.Errorf("a group and an empty one gave %+v, %v", rows, err)
	}
	for name, text := range map[string]string{
		"no rows":     "",
		"no sentinel": group,
		"no key":      `- "2.5" 3^integer -,` + sentinel,
		"no value":    `<x:a> - 3^integer -,` + sentinel,
	} {
		if _, err := parseRows(reply(text), 1, false); !errors.Is(err, errRowsLost) {
			t.Errorf("%s: got %v, want lost rows", name, err)
		}
	}
}

func TestCheckCovers(t *testing.T) {
	// The sample has 200 facts, 100 of each colour.
	var b inmemory.Builder
	b.Table("Car", 200, func(i int) inmemory.Row { return inmemory.Row{"colour": []string{"red", "blue"}[i%2]} })
	sample := inmemory.Read(t, b.Graph(), nil).Describe(insight.Count, "colour").Aggregate
	for name, c := range map[string]struct {
		limit  int
		theirs map[string]int // facts by colour
		covers bool
	}{
		"more facts and groups":        {0, map[string]int{"red": 900, "blue": 100, "green": 5}, true},
		"1% deleted since the crawl":   {0, map[string]int{"red": 900, "blue": 98}, true},
		"more than 1% missing":         {0, map[string]int{"red": 900, "blue": 97}, false},
		"a group missing":              {0, map[string]int{"red": 900}, false},
		"a group below the limit":      {1, map[string]int{"red": 900}, true},
		"too large to be below it":     {1, map[string]int{"green": 50}, false},
		"missing with room to list it": {2, map[string]int{"red": 900}, false},
	} {
		var groups []Row
		for colour, n := range c.theirs {
			groups = append(groups, Row{Keys: []rdf.Term{rdf.NewText(colour, "")}, Value: float64(n), Facts: n})
		}
		a := aggregate.Aggregate{Set: sample.Set, Dimensions: sample.Dimensions, Function: insight.Count, Limit: c.limit}
		if err := New(a, sparql.Standard()).checkCovers(t.Context(), groups); (err == nil) != c.covers {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
