package insight

// A Cost is what a crawl would take. Its figures are estimates.
type Cost struct {
	// Cached is set when the cache has it all.
	Cached bool `json:"cached"`
	// Whole is set when the whole graph would be read, and FactSets is empty.
	Whole    bool         `json:"whole"`
	FactSets []PlannedSet `json:"factSets"`
	Requests int64        `json:"requests"`
	Triples  int64        `json:"triples"`
}

// A PlannedSet is a fact set that a crawl would read, whole or as a sample.
type PlannedSet struct {
	ID    string `json:"id"`
	Facts int64  `json:"facts"` // members at the endpoint
	Read  int64  `json:"read"`
}
