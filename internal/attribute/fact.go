package attribute

import "github.com/spade/spade/rdf"

// Fact returns the resource behind a number that columns give a fact.
func (r *Reader) Fact(fact int) rdf.Term { return r.facts.values[r.facts.codes[fact]] }
