package rank

import (
	"cmp"
	"context"
	"slices"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/model"
	"github.com/spade/spade/internal/search"
)

// PassedOver returns the n candidates that would have scored best without their heaviest penalty,
// each with the reason why it was not chosen.
func (c *Choice) PassedOver(ctx context.Context, n int) ([]insight.Candidate, error) {
	seen := make(map[string]bool)
	for _, e := range c.Chosen {
		seen[e.String()] = true
	}
	others := slices.Clone(c.others)
	slices.SortStableFunc(others, func(a, b *Entry) int { return cmp.Compare(b.potential(), a.potential()) })
	var passed []insight.Candidate
	for _, e := range others {
		if len(passed) == n {
			break
		}
		if seen[e.String()] {
			continue
		}
		if e.Finding == nil && e.reason == "" {
			if err := e.answer(ctx); err != nil {
				return nil, err
			}
		}
		if e.reason == "" {
			c.compare(e)
		}
		// A descriptive question with no answer, such as a leader where all tie, is not worth explaining.
		if e.IsDescriptive() && e.Finding != nil && e.Finding.Failure != "" {
			continue
		}
		seen[e.String()] = true
		passed = append(passed, insight.Candidate{Title: e.Title(), Question: e.Question(), Score: e.ownScore() * e.redundancy.Weight(), Reason: e.why()})
	}
	slices.SortStableFunc(passed, func(a, b insight.Candidate) int { return cmp.Compare(search.Round(b.Score), search.Round(a.Score)) })
	return passed, nil
}

// potential is the entry's effect times all its penalties but the heaviest.
func (e *Entry) potential() float64 {
	heaviest, potential := e.Penalties.Heaviest(), e.Effect
	for _, penalty := range e.Penalties {
		if penalty != heaviest {
			potential *= penalty.Factor
		}
	}
	return potential
}

func (e *Entry) why() string {
	penalties := e.Penalties
	switch {
	case e.reason != "":
		return e.reason
	case e.Finding != nil && e.Finding.Failure != "" && penalties.Weight() > 0:
		return e.Finding.Failure
	case e.Finding != nil:
		penalties = e.Finding.Penalties
	}
	const slight = 0.9
	if heaviest := slices.Concat(penalties, e.redundancy, model.Penalties{}.With(e.Effect, "its effect is small")).Heaviest(); heaviest.Factor < slight {
		return heaviest.Reason
	}
	return "others scored higher"
}
