package factset_test

import (
	"fmt"
	"testing"

	"github.com/spade/spade/internal/factset"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/rdf"
)

func TestChooseStated(t *testing.T) {
	const line, river = "http://example.org/Line", "http://example.org/River"
	for name, test := range map[string]struct {
		rivers      int64 // of 1,000 lines
		firstRivers int   // of the first 100
		want        string
	}{
		"the lines are rivers":      {600, 95, river},
		"some are only lines":       {600, 94, line},
		"only the first are rivers": {200, 100, line},
	} {
		survey := graph.Survey{Classes: []graph.Tally{{IRI: line, Count: 1000}, {IRI: river, Count: test.rivers}}, Schema: graph.Schema{Saturated: true}}
		chosen, _, err := factset.ChooseStated(survey, func(class string) (map[rdf.Term][]string, error) {
			types := make(map[rdf.Term][]string)
			for i := range 100 {
				member := rdf.NewIRI(fmt.Sprint(class, i))
				if types[member] = []string{line}; class == river || i < test.firstRivers {
					types[member] = []string{line, river}
				}
			}
			return types, nil
		})
		if err != nil || chosen[0].Class != test.want {
			t.Errorf("%s: chose %v (%v)", name, chosen, err)
		}
	}
}
