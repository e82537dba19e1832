package attribute

import (
	"fmt"
	"slices"

	"github.com/spade/spade/internal/label"
	"github.com/spade/spade/internal/wikibase"
)

// The attributes of a Wikibase's statements are named by direct claims like any others,
// so that one name serves in all fact sets. As a first step, the claim that the
// statements are of is their value, and any other is a qualifier.

// ofStatements reports whether the facts are statements.
func (r *Reader) ofStatements() bool { return r.set.Selector.Statements != "" }

// storedLeaf returns the property that a graph has for the last step of a path.
func (r *Reader) storedLeaf(path []string) string {
	w, leaf := r.schema.Wikibase, path[len(path)-1]
	switch {
	case !r.ofStatements() || len(path) > 1 || w.FormOf(leaf) != wikibase.Direct:
		return leaf
	case leaf == r.set.Selector.Statements:
		return w.As(wikibase.MainValue, leaf)
	default:
		return w.As(wikibase.Qualifier, leaf)
	}
}

// atEndpoint returns the steps of a path as the endpoint has them.
func (r *Reader) atEndpoint(path []string) []string {
	if !r.ofStatements() {
		return path
	}
	first := r.storedLeaf(path[:1])
	if first == wikibase.Subject {
		first = "^" + r.schema.Wikibase.As(wikibase.Statement, r.set.Selector.Statements)
	}
	return slices.Concat([]string{first}, path[1:])
}

// statementSteps names the steps along the properties that the statements have.
func (r *Reader) statementSteps(stored []string) []string {
	var steps []string
	for _, property := range stored {
		if step := r.schema.Wikibase.As(wikibase.Direct, property); r.storedLeaf([]string{step}) == property && r.unreadable(property) == "" {
			steps = append(steps, step)
		}
	}
	slices.Sort(steps)
	return steps
}

// leadsToSiblings reports whether a step leads from the subjects of statements to the
// values of those very statements.
func (r *Reader) leadsToSiblings(from *table, step string) bool {
	return step == r.set.Selector.Statements && slices.Equal(from.Path, []string{wikibase.Subject})
}

// nameStatementStep names the value and the subject of statements by their nouns, and
// what belongs to those: "award", "human", "human's occupation".
func (r *Reader) nameStatementStep(t *table) error {
	first := t.Path[0]
	if !r.ofStatements() || first != r.set.Selector.Statements && first != wikibase.Subject {
		return nil
	}
	noun, subject, err := r.labeler.OfStatementEnds(r.set.Selector)
	if first == wikibase.Subject {
		noun = subject
	}
	if len(t.Path) == 1 {
		t.label, t.leafLabel = noun, noun
	} else if len(t.Path) == 2 && label.IsNoun(noun) && label.IsNoun(t.leafLabel) {
		t.label = noun + "'s " + t.leafLabel
	}
	t.pathLabel = t.label
	return err
}

// checkReached refuses a step from the neighbours of statements that the crawl did not
// take. It follows long and inverse paths from items only.
func (r *Reader) checkReached(from *table, step string) error {
	if !r.ofStatements() || from == r.facts {
		return nil
	}
	nodes := from.resources
	if property, inverse := Inverse(step); nodes.IsEmpty() || !inverse && r.set.Reach.Describes(nodes) || inverse && r.set.Reach.HasIncoming(property, nodes) {
		return nil
	}
	return fmt.Errorf("%s cannot be used: from statements, a path goes only forwards, and as far as --path-length", pathID(from.step(step).Path))
}
