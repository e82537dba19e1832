package page

import "time"

// A Trail is one insight's past over the stored runs.
type Trail struct {
	// Change says in a few words what the latest run changed, or is empty.
	Change string
	// Places holds one place for each comparable run, oldest first.
	Places []Place
}

// A Place is where an insight stood in one run.
type Place struct {
	At    time.Time
	Rank  int // 0 if it was not in the list
	Score float64
}
