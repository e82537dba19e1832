package insight

// An Outcome says how an insight fared when its query ran at the endpoint.
type Outcome string

// The outcomes of a check.
const (
	// Agrees means that the endpoint gave the same groups with the same values.
	Agrees Outcome = "agrees"
	// Differs means that it gave a whole answer, and another one.
	Differs Outcome = "differs"
	// Unchecked means that it gave no whole answer.
	Unchecked Outcome = "unchecked"
	// Skipped means that there is nothing to check: the insight has no query,
	// or its figures are those of a sample.
	Skipped Outcome = "skipped"
)

// A Verdict is the outcome of checking one insight.
type Verdict struct {
	Rank        int          `json:"rank"`
	ID          string       `json:"id"`
	Title       string       `json:"title"`
	Outcome     Outcome      `json:"outcome"`
	Groups      int          `json:"groups"`           // of the insight
	Reason      string       `json:"reason,omitempty"` // why it was not checked
	Differences []Difference `json:"differences,omitempty"`
}

// A Difference is a group on which the endpoint disagrees. A value is nil on the
// side that lacks the group, or has no number for it.
type Difference struct {
	Keys   []string `json:"keys"`
	Labels []string `json:"labels"`
	Ours   *float64 `json:"ours"`
	Theirs *float64 `json:"theirs"`
}
