package summary

import "github.com/spade/spade/insight"

// A FactSet is a set of resources that aggregates are computed over.
type FactSet struct {
	ID    string `json:"id"`
	Label string `json:"label"`
	// Facts is the number of members at the endpoint.
	Facts int `json:"facts"`
	// Sample is the number of members that were read, or 0 if all were.
	Sample int `json:"sample,omitempty"`
	// Pattern is SPARQL that binds ?fact to exactly the members.
	Pattern string `json:"pattern"`
	// Kind is what the members are, such as "events" or "observations".
	Kind string `json:"kind,omitempty"`
	// Centrality says how much the graph is about this set, from 0 to 1.
	Centrality float64 `json:"centrality,omitempty"`
	// Model lists what was concluded about the set and its attributes.
	Model []Conclusion `json:"model,omitempty"`
	// Attributes is empty unless they were asked for.
	Attributes []Attribute `json:"attributes,omitempty"`
}

// A Conclusion is one thing that the data were taken to mean, and why.
type Conclusion struct {
	About    string `json:"about,omitempty"` // an attribute's label; empty for the set itself
	Says     string `json:"says,omitempty"`
	Evidence string `json:"evidence,omitempty"`
}

// An Omission is a fact set that was not chosen, and why.
type Omission insight.Omission

// An Attribute gives each fact a set of values: a property, a path, or
// something derived from those. Its figures count the facts that were read.
type Attribute struct {
	ID    string `json:"id"`
	Label string `json:"label"`
	// Role is what it is to a reader, such as "amount", "year" or "identifier".
	Role string `json:"role"`
	// Kind is what its values are, such as "numbers" or "dates".
	Kind string `json:"kind"`

	Support     int `json:"support"`     // facts with a value
	Distinct    int `json:"distinct"`    // values
	MultiValued int `json:"multiValued"` // facts with several values
	// Range is nil unless the values are numbers or dates.
	Range *Range `json:"range,omitempty"`
	// LeftOut counts the values that are ignored, by reason.
	LeftOut []LeftOut `json:"leftOut,omitempty"`

	// Dimension and Measure say how the search uses the attribute.
	Dimension bool `json:"dimension"`
	Measure   bool `json:"measure"`
	// PassedOver says why it is used as neither.
	PassedOver string `json:"passedOver,omitempty"`
}

// A Range holds the least and the greatest value, both finite.
type Range struct {
	Min float64 `json:"min"`
	Max float64 `json:"max"`
	// Years is set when the two are calendar years.
	Years bool `json:"years,omitempty"`
}

// LeftOut is a number of values that an attribute ignores.
type LeftOut struct {
	Values int    `json:"values"`
	Reason string `json:"reason"` // such as "not a number"
}
