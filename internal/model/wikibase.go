package model

import "github.com/spade/spade/internal/graph"

// weighStatements marks down what a Wikibase's statements take from their subjects. By
// that, they say less than the subjects do, and lean towards those with many statements.
func (s *Set) weighStatements() {
	for _, f := range s.fields {
		if s.Selector.Statements != "" && len(f.Path) > 1 && f.Path[0] == graph.Subject {
			f.mark(0.25, quoted(f.Label)+" is better told of the subjects themselves")
		}
	}
}
