package attribute

import (
	"cmp"
	"slices"
	"strings"

	"github.com/spade/spade/internal/label"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// nameStep labels a path after its last step and the path before it.
func (r *Reader) nameStep(t *table) (err error) {
	property, inverse := Inverse(t.Leaf())
	if t.leafLabel, err = r.labeler.OfProperty(property); err != nil {
		return err
	}
	if t.Leaf() == vocab.Type {
		t.leafLabel = "class" // many vocabularies have a "type" of their own
	}
	if inverse {
		if t.leafLabel, err = r.inverseLabel(t); err != nil {
			return err
		}
	}
	if t.label, err = r.pathLabel(t); err != nil {
		return err
	}
	t.pathLabel = t.label
	return cmp.Or(r.nameStatementStep(t), r.nameUnit(t))
}

// pathLabel words a path as a noun phrase: "album artist", "birth place's country".
func (r *Reader) pathLabel(t *table) (string, error) {
	before, leaf := t.parent.label, t.leafLabel
	if before != "" && (t.Leaf() == vocab.Label || t.Leaf() == vocab.SKOS+"prefLabel") {
		leaf = "name"
	}
	switch {
	case before == "":
		return leaf, nil
	case repeatsParent(t):
		return strings.TrimSuffix(before, t.parent.leafLabel) + leaf, nil
	case strings.HasSuffix(before, leaf) && t.share(isLiteral) > 0.5:
		return before, nil
	case slices.Contains(carrierWords, before) || slices.Contains(carrierWords, t.parent.leafLabel) && label.IsNoun(before):
		return strings.TrimSpace(strings.TrimSuffix(strings.TrimSuffix(before, t.parent.leafLabel), "'s ") + " " + leaf), nil
	case leaf == "value" && label.IsNoun(before):
		return before, nil
	}
	named, err := r.isEntity(t.parent)
	switch nouns := label.IsNoun(before) && label.IsNoun(leaf); {
	case err != nil || !named && len(t.Path) == 2 && (!nouns || strings.HasSuffix(before, "ing")) && t.Leaf() != vocab.Type:
		return leaf, err
	case nouns && !named && strings.Contains(t.parent.leafLabel, " ") && strings.Contains(leaf, " "):
		return leaf, nil // a label of several words needs no context
	case nouns && !strings.Contains(before, " "), nouns && strings.Contains(before, "'s "):
		return before + " " + leaf, nil
	case nouns && len(t.Path) == 3 && !strings.Contains(t.parent.leafLabel, " ") && named:
		return t.parent.parent.label + "'s " + t.parent.leafLabel + " " + leaf, nil
	case nouns:
		return before + "'s " + leaf, nil
	}
	noun, err := r.classNoun(t.parent)
	if err != nil {
		return "", err
	}
	if noun != "" && label.IsNoun(leaf) && label.IsNoun(noun) {
		if only, err := r.isOnlyLink(t.parent); only || err != nil {
			return noun + "'s " + strings.TrimPrefix(leaf, noun+" "), err
		}
	}
	switch {
	case !label.IsNoun(leaf):
		return "“" + leaf + "” of the " + cmp.Or(noun, before), err
	case noun != "" && label.IsParticiple(before):
		return leaf + " of the " + noun + " " + before, err
	default:
		return leaf + " of the " + cmp.Or(noun, "resource") + " under “" + before + "”", err
	}
}

// isOnlyLink reports whether no other property of the facts leads to the values of t,
// so that their class says which link is meant.
func (r *Reader) isOnlyLink(t *table) (bool, error) {
	if len(t.Path) > 1 || isInverse(t.Leaf()) {
		return false, nil
	}
	properties, err := r.stepsAt(r.facts, false)
	if err != nil {
		return false, err
	}
	nodes, facts, same := t.resources, r.facts.resources, r.schema.Ontology.Subproperties(t.Leaf())
	for _, property := range properties {
		if slices.Contains(same, property) || slices.Contains(r.schema.Ontology.Subproperties(property), t.Leaf()) {
			continue
		}
		edges, err := r.graph.Edges(property)
		if err != nil {
			return false, err
		}
		for i, o := range edges.Objects {
			if node, ok := o.Node(); ok && nodes.Contains(node) && facts.Contains(edges.Subjects[i]) {
				return false, nil
			}
		}
	}
	return true, nil
}

// carrierWords name nodes that only carry a value, and add nothing to its label.
var carrierWords = []string{"result", "value", "measure", "quantity value", "numerical value"}

// inverseLabel names the resources that point to the facts by their class, and
// adds the link unless it only names the facts' own.
func (r *Reader) inverseLabel(t *table) (string, error) {
	noun, err := r.classNoun(t)
	if err != nil || noun == "" {
		return t.leafLabel + " of", err
	}
	own, err := r.classNoun(t.parent)
	if own != "" && slices.Contains([]string{own, label.Plural(own), own + " of"}, t.leafLabel) {
		return noun, err
	}
	if label.IsNoun(t.leafLabel) {
		return noun + " (as " + t.leafLabel + ")", err
	}
	return noun + " (" + t.leafLabel + ")", err
}

// classNoun returns the class of nearly all values of t, or "".
func (r *Reader) classNoun(t *table) (string, error) {
	classes, err := r.classesOf(t)
	if len(classes) == 0 || classes[0].Share < 0.9 || isUniversal(rdf.NewIRI(classes[0].IRI)) {
		return "", err
	}
	return classes[0].Label, err
}

// repeatsParent reports whether a path's last label already says the one before
// it, as in birth/birthplace. The same link twice, as in parent/parent, does not.
func repeatsParent(t *table) bool {
	before := t.parent.leafLabel
	return strings.HasPrefix(t.leafLabel, before) && strings.HasSuffix(t.parent.label, before) &&
		label.IsNoun(before) && (t.leafLabel != before || t.share(isLiteral) > 0.5)
}
