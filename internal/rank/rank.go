// Package rank chooses the findings to show: the best by their scores, with twins folded
// and redundancy penalized. It keeps the reason for each that it passes over.
package rank

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/model"
	"github.com/spade/spade/internal/question"
	"github.com/spade/spade/internal/search"
)

const (
	// A short list is better than a padded one. A finding needs leastScore, and leastShare
	// of the first one's score; after its redundancy penalties, it needs a third of that.
	leastScore, leastShare = 0.03, 0.25
	maxTwins               = 8 // that a finding names
)

// An Entry is a candidate with its state in the selection.
type Entry struct {
	*question.Candidate
	// Finding is nil unless the candidate was evaluated.
	Finding *question.Finding
	// Score includes the penalties for redundancy with the findings before it.
	Score float64
	Twins []Twin

	redundancy model.Penalties
	compared   int    // with so many chosen entries
	reason     string // why it was dropped
	id         string
}

// A Twin is a candidate that repeats a chosen one.
type Twin struct {
	*question.Candidate
	Reason string
}

// A Choice is a list of findings.
type Choice struct {
	Chosen []*Entry // best first
	// Evaluated counts the descriptive aggregates that were evaluated.
	Evaluated int

	others     []*Entry
	similarity *model.Similarity
	least      float64 // the score that a finding needs
}

// Choose selects k findings greedily. After each, it folds in its twins and penalizes the
// candidates that resemble it. A candidate is evaluated only once its bound is the highest.
func Choose(ctx context.Context, candidates []*question.Candidate, k int, similarity *model.Similarity) (*Choice, error) {
	c := &Choice{similarity: similarity, least: leastScore}
	var best float64 // of the relations
	for _, candidate := range candidates {
		c.others = append(c.others, &Entry{Candidate: candidate, Score: candidate.Bound(), id: candidate.String() + string(candidate.Question())})
		if !candidate.IsDescriptive() {
			best = max(best, candidate.Bound())
		}
	}
	// If all scores are low, as when no property has a label, significant relations are still shown.
	if best > 0 {
		c.least = min(c.least, leastShare*best)
	}
	slices.SortFunc(c.others, compare)
	queue, evaluated := slices.Clone(c.others), make(map[string]bool)
	for len(queue) > 0 && len(c.Chosen) < k {
		e := queue[0]
		queue = queue[1:]
		switch {
		case e.ownScore() < c.threshold():
			continue
		case e.compared < len(c.Chosen):
			if c.compare(e); e.reason != "" {
				continue
			}
		case e.Finding == nil:
			if err := e.answer(ctx); err != nil {
				return nil, err
			}
			if e.IsDescriptive() {
				evaluated[e.String()] = true
			}
		case e.Score < c.threshold()/3: // so is all that follows
			queue = queue[:0]
			continue
		default:
			c.Chosen = append(c.Chosen, e)
			continue
		}
		e.Score = e.ownScore() * e.redundancy.Weight()
		at, _ := slices.BinarySearchFunc(queue, e, compare)
		queue = slices.Insert(queue, at, e)
	}
	// What is left may still repeat a finding, which then names it.
	for _, e := range queue[:min(len(queue), 100)] {
		if e.ownScore() >= c.threshold() {
			c.compare(e)
		}
	}
	c.Evaluated = len(evaluated)
	return c, nil
}

func (c *Choice) threshold() float64 {
	if len(c.Chosen) == 0 {
		return c.least
	}
	return max(c.least, leastShare*c.Chosen[0].Score)
}

// ownScore is the entry's score before redundancy penalties, or a bound on that.
func (e *Entry) ownScore() float64 {
	switch {
	case e.reason != "":
		return 0
	case e.Finding != nil:
		return e.Finding.Score()
	default:
		return e.Bound()
	}
}

func (e *Entry) answer(ctx context.Context) (err error) {
	if e.Finding, err = e.Answer(ctx); errors.Is(err, aggregate.ErrOverflow) {
		e.reason, err = err.Error(), nil
	}
	e.redundancy, e.compared = nil, 0 // its groups may show that it repeats another
	return err
}

// compare checks an entry against the findings that were chosen since its last check.
func (c *Choice) compare(e *Entry) {
	for ; e.compared < len(c.Chosen); e.compared++ {
		shown, place := c.Chosen[e.compared], "no. "+strconv.Itoa(e.compared+1)
		if reason := whyTwin(shown, e, c.similarity); reason != "" {
			if len(shown.Twins) < maxTwins && e.String() != shown.String() && !slices.ContainsFunc(shown.Twins, func(t Twin) bool { return t.String() == e.String() }) {
				shown.Twins = append(shown.Twins, Twin{e.Candidate, reason})
			}
			e.reason = "it repeats " + place + ": " + reason
			return
		}
		e.redundancy = append(e.redundancy, redundancy(c.Chosen[:e.compared], shown, e, place, c.similarity)...)
	}
}

// compare orders by falling score. Scores that differ by rounding alone tie, and
// then the simpler wins, so that every engine gives the same list.
func compare(a, b *Entry) int {
	if order := cmp.Compare(search.Round(b.Score), search.Round(a.Score)); order != 0 {
		return order
	}
	return cmp.Or(cmp.Compare(complexity(a), complexity(b)), strings.Compare(a.id, b.id))
}

// complexity counts the steps and derivations of an aggregate, and then its letters.
func complexity(e *Entry) int {
	n := 0
	for _, c := range e.Attributes() {
		n += 1000*(len(c.Path)+len(c.Derivations)) + len(c.Label)
	}
	return n
}
