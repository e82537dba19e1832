package graph

// A Survey is what aggregate queries tell about a graph before any of it is
// read. For a Wikibase, which is too large to count, it covers the crawl only.
type Survey struct {
	Triples    int64   `json:"triples"` // 0 if they were not counted
	Classes    []Tally `json:"classes"` // stated members, most first
	Properties []Tally `json:"properties"`
	// Partial says why the lists are incomplete. Empty if they are whole.
	Partial string `json:"partial,omitempty"`
	Schema  Schema `json:"schema"`
}

// A Tally is a class with its number of members, or a property with its
// number of triples.
type Tally struct {
	IRI   string `json:"iri"`
	Count int64  `json:"count"`
}
