package query

import (
	"errors"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// term reads N-Triples in which a datatype is just its name: 1^integer.
func term(s string) rdf.Term {
	if value, datatype, ok := strings.Cut(s, "^"); ok {
		return rdf.NewLiteral(value, vocab.XSD+datatype)
	}
	t, _ := rdf.ParseTerm(s) // "-" is unbound
	return t
}

func TestCompare(t *testing.T) {
	type groups = map[string]float64
	for name, c := range map[string]struct {
		function insight.Function
		ours     groups
		theirs   string // keys and values
		differ   int
	}{
		"another order":            {insight.Count, groups{"<x:a>": 1, "<x:b>": 2}, "<x:b> 2^integer <x:a> 1^int", 0},
		"a missing group":          {insight.Count, groups{"<x:a>": 1, "<x:b>": 2}, "<x:b> 2^integer", 1},
		"an extra group":           {insight.Count, groups{"<x:a>": 1}, "<x:a> 1^integer <x:b> 2^integer", 1},
		"a group twice":            {insight.Count, groups{"<x:a>": 1}, "<x:a> 1^integer <x:a> 1^integer", 1},
		"an empty row for nothing": {insight.Count, groups{}, "- 0^integer", 0},
		"an empty row for a group": {insight.Count, groups{"<x:a>": 1}, "- 0^integer", 1},
		"a group without a key":    {insight.Count, groups{}, "- 7^integer", 1},
		"a huge count, off by one": {insight.Count, groups{"<x:a>": 1e12}, "<x:a> 1000000000001^integer", 1},
		"no value":                 {insight.Sum, groups{"<x:a>": 0}, "<x:a> -", 1},
		"a sum's last bits":        {insight.Sum, groups{"<x:a>": 0.30000000000000004}, "<x:a> 0.3^decimal", 0},
		"what cancels out":         {insight.Sum, groups{"<x:a>": 2e-10, "<x:b>": 1e6}, "<x:a> 0^decimal <x:b> 1000000^decimal", 0},
		"a small group by a huge":  {insight.Sum, groups{"<x:a>": 5, "<x:b>": 1e20}, "<x:a> 6^integer <x:b> 1e20^double", 1},
		"six digits":               {insight.Avg, groups{"<x:a>": 12365.096666}, "<x:a> 12365.1^double", 0},
		"six wrong digits":         {insight.Avg, groups{"<x:a>": 12365.096666}, "<x:a> 12365.2^double", 1},
		"many wrong digits":        {insight.Avg, groups{"<x:a>": 12365.096666}, "<x:a> 12365.09667^double", 1},
		"a rounded decimal":        {insight.Avg, groups{"<x:a>": 12365.096666}, "<x:a> 12365.1^decimal", 1},
		"rewritten keys": {
			insight.Count, groups{"01^int": 1, "false^boolean": 2, "1.2345678^double": 3, "-0044-03-15^date": 4},
			"1^integer 1^integer 0^integer 2^integer 1.23457^double 3^integer -044-03-15^date 4^integer", 0,
		},
		"QLever's numbers": {
			insight.Sum, groups{"6e+23^double": 3e9, "1.234e-05^double": 1.234e-5, "1^integer": 1.0 / 3},
			"599999999999999882559488.0^decimal 3000000000^int 1.234e-05^decimal 1.234e-05^decimal 1^int 0.3333333333333^decimal", 0,
		},
		"false beside 0":      {insight.Count, groups{"0^integer": 1, "false^boolean": 2}, "0^boolean 2^integer 0^integer 1^integer", 0},
		"keys of one value":   {insight.Count, groups{"1^integer": 1, "01^integer": 2}, "01^integer 1^integer 1^integer 2^integer", 2},
		"a string for number": {insight.Count, groups{"1^integer": 1}, `"1" 1^integer`, 2},
		"another language":    {insight.Count, groups{`"a"@en`: 1}, `"a"@fr 1^integer`, 2},
	} {
		in := insight.Insight{Function: c.function}
		for key, value := range c.ours {
			in.Groups = append(in.Groups, insight.Group{Keys: []string{term(key).String()}, Value: value})
		}
		var rows [][]rdf.Term
		for words := strings.Fields(c.theirs); len(words) > 0; words = words[2:] {
			rows = append(rows, []rdf.Term{term(words[0]), term(words[1])})
		}
		if got, err := compare(in, rows); len(got) != c.differ || err != nil {
			t.Errorf("%s: got %+v, %v; want %d differences", name, got, err, c.differ)
		}
	}
}

func TestCompare_AllowsAnotherChoiceAmongTiesAtTheLimit(t *testing.T) {
	groups := []insight.Group{{Keys: []string{"<x:a>"}, Value: 5}, {Keys: []string{"<x:b>"}, Value: 2}}
	for name, c := range map[string]struct {
		limit  int
		theirs string
		differ int
	}{
		"another of the tie":       {2, "<x:a> 5^integer, <x:c> 2^integer", 0},
		"but not without a limit":  {0, "<x:a> 5^integer, <x:c> 2^integer", 2},
		"nor if all groups fit":    {3, "<x:a> 5^integer, <x:c> 2^integer", 2},
		"nor of another value":     {2, "<x:a> 5^integer, <x:c> 3^integer", 2},
		"nor in place of a higher": {2, "<x:b> 2^integer, <x:c> 2^integer", 2},
	} {
		in := insight.Insight{Function: insight.Count, Limit: c.limit, Groups: groups}
		if got, err := compare(in, reply(c.theirs)); len(got) != c.differ || err != nil {
			t.Errorf("%s: got %+v, %v; want %d differences", name, got, err, c.differ)
		}
	}
}

func TestCompare_GivesBothValues(t *testing.T) {
	in := insight.Insight{Function: insight.Sum, Groups: []insight.Group{
		{Keys: []string{"<x:a>"}, Labels: []string{"A"}, Value: 5}, {Keys: []string{"<x:b>"}, Labels: []string{"B"}, Value: 2},
	}}
	want := []insight.Difference{
		{Keys: []string{"<x:a>"}, Labels: []string{"A"}, Ours: new(5.0), Theirs: new(6.0)},
		{Keys: []string{"<x:c>"}, Labels: []string{"x:c"}, Theirs: new(1.0)},
		{Keys: []string{"<x:b>"}, Labels: []string{"B"}, Ours: new(2.0)},
	}
	got, err := compare(in, reply("<x:a> 6^integer, <x:c> 1^integer"))
	if diff := cmp.Diff(want, got); diff != "" || err != nil {
		t.Errorf("%v, -want +got:\n%s", err, diff)
	}
}

func TestCheckCount(t *testing.T) {
	const received = 3
	for count, complete := range map[string]bool{"3^integer": true, "4^integer": false, "2^integer": false, "-": false, "": false} {
		if err := checkCount(reply(count), received); errors.Is(err, errRowsLost) == complete || IsFatal(err) {
			t.Errorf("a count of %q: got %v", count, err)
		}
	}
}

func TestCountOf(t *testing.T) {
	// A subquery can have no PREFIX and no FROM, and a count needs no order.
	got := countOf("# A title\nPREFIX : <x:>\nSELECT ?a\nFROM <x:g>\nWHERE {\n  ?a :p ?b\n}\nORDER BY ?a\nLIMIT 5\n")
	if want := "PREFIX : <x:>\nSELECT (COUNT(*) AS ?groups_)\nFROM <x:g>\nWHERE {\nSELECT ?a\nWHERE {\n  ?a :p ?b\n}\nLIMIT 5\n}\n"; got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}
