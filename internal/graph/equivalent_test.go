package graph_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/testbed/ntriples"
)

func TestSurvey_WithEquivalents(t *testing.T) {
	g, err := ntriples.ReadGraph(strings.NewReader(`
<x:a> <http://schema.org/genre> "1" .
<x:a> <https://schema.org/genre> "2" .
<x:a> <https://schema.org/award> "3" .
<x:a> <x:P7> "4" .
<x:a> <x:weight> "5" .
<x:P7> <http://www.w3.org/2002/07/owl#equivalentProperty> <x:unused> .
<x:weight> <http://www.w3.org/2002/07/owl#sameAs> <x:unused> .
<x:weight> <http://www.w3.org/2000/01/rdf-schema#subPropertyOf> <x:amount> .
`))
	if err != nil {
		t.Fatal(err)
	}
	survey, err := graph.SurveyOf(g, nil)
	if err != nil {
		t.Fatal(err)
	}
	o := survey.Schema.Ontology
	for term, want := range map[string]string{
		"https://schema.org/genre": "http://schema.org/genre", "http://schema.org/genre": "http://schema.org/genre",
		"https://schema.org/award": "https://schema.org/award", "x:P7": "x:weight", "x:unused": "x:unused", "x:amount": "x:amount",
	} {
		if got := o.Canonical(term); got != want {
			t.Errorf("Canonical(%s) = %s, want %s", term, got, want)
		}
	}
	if got := o.Subproperties("x:weight"); !slices.Equal(got, []string{"x:weight", "x:P7"}) {
		t.Errorf("below x:weight: %q", got)
	}
	again, err := survey.WithEquivalents(g)
	if diff := cmp.Diff(survey, again); err != nil || diff != "" {
		t.Errorf("a second time: %v\n%s", err, diff)
	}
}
