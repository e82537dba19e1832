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
func (r *Reader) nameStep(t *table) {
	property, inverse := Inverse(t.Leaf())
	leaf, err := r.labeler.OfProperty(property)
	r.fail(err)
	switch {
	case t.Leaf() == vocab.Type:
		leaf = "class" // many vocabularies have a "type" of their own
	case inverse:
		leaf = r.inverseLabel(t, leaf)
	}
	t.leafLabel = leaf
	t.label = r.pathLabel(t)
	r.nameStatementStep(t)
	r.nameUnit(t)
	t.pathLabel = t.label
}

// pathLabel words a path as a noun phrase: "album artist", "birth place's country".
func (r *Reader) pathLabel(t *table) string {
	before, leaf := t.parent.label, t.leafLabel
	if before != "" && (t.Leaf() == vocab.Label || t.Leaf() == vocab.SKOS+"prefLabel") {
		leaf = "name"
	}
	switch {
	case before == "":
		return leaf
	case repeatsParent(t):
		return strings.TrimSuffix(before, t.parent.leafLabel) + leaf
	case strings.HasSuffix(before, leaf) && t.share(isLiteral) > 0.5:
		return before
	case slices.Contains(carrierWords, before) || slices.Contains(carrierWords, t.parent.leafLabel) && label.IsNoun(before):
		return strings.TrimSpace(strings.TrimSuffix(strings.TrimSuffix(before, t.parent.leafLabel), "'s ") + " " + leaf)
	case leaf == "value" && label.IsNoun(before):
		return before
	}
	named := r.isEntity(t.parent)
	switch nouns := label.IsNoun(before) && label.IsNoun(leaf); {
	case !named && len(t.Path) == 2 && (!nouns || strings.HasSuffix(before, "ing")) && t.Leaf() != vocab.Type:
		return leaf
	case nouns && !named && strings.Contains(t.parent.leafLabel, " ") && strings.Contains(leaf, " "):
		return leaf // a label of several words needs no context
	case nouns && !strings.Contains(before, " "), nouns && strings.Contains(before, "'s "):
		return before + " " + leaf
	case nouns && len(t.Path) == 3 && !strings.Contains(t.parent.leafLabel, " ") && named:
		return t.parent.parent.label + "'s " + t.parent.leafLabel + " " + leaf
	case nouns:
		return before + "'s " + leaf
	}
	switch noun := r.classNoun(t.parent); {
	case label.IsNoun(leaf) && label.IsNoun(noun) && r.isOnlyLink(t.parent):
		return noun + "'s " + strings.TrimPrefix(leaf, noun+" ")
	case !label.IsNoun(leaf):
		return "“" + leaf + "” of the " + cmp.Or(noun, before)
	case noun != "" && label.IsParticiple(before):
		return leaf + " of the " + noun + " " + before
	default:
		return leaf + " of the " + cmp.Or(noun, "resource") + " under “" + before + "”"
	}
}

// isOnlyLink reports whether no other property of the facts leads to the values of t,
// so that their class says which link is meant.
func (r *Reader) isOnlyLink(t *table) bool {
	if len(t.Path) > 1 || IsInverse(t.Leaf()) {
		return false
	}
	nodes, facts, same := t.resources, r.facts.resources, r.schema.Ontology.Subproperties(t.Leaf())
	for _, property := range r.stepsAt(r.facts, false) {
		if slices.Contains(same, property) || slices.Contains(r.schema.Ontology.Subproperties(property), t.Leaf()) {
			continue
		}
		edges := r.edges(property)
		for i, o := range edges.Objects {
			if node, ok := o.Node(); ok && nodes.Contains(node) && facts.Contains(edges.Subjects[i]) {
				return false
			}
		}
	}
	return true
}

// carrierWords name nodes that only carry a value, and add nothing to its label.
var carrierWords = []string{"result", "value", "measure", "quantity value", "numerical value"}

// inverseLabel names the resources that point to the facts by their class, and
// adds the label of the link unless that only names the facts' own class.
func (r *Reader) inverseLabel(t *table, link string) string {
	noun := r.classNoun(t)
	if noun == "" {
		return link + " of"
	}
	switch own := r.classNoun(t.parent); {
	case own != "" && slices.Contains([]string{own, label.Plural(own), own + " of"}, link):
		return noun
	case label.IsNoun(link):
		return noun + " (as " + link + ")"
	default:
		return noun + " (" + link + ")"
	}
}

// classNoun returns the label of the class of nearly all values of t, or "".
func (r *Reader) classNoun(t *table) string {
	if class := r.commonClass(t); class != nil && !isUniversal(rdf.NewIRI(class.IRI)) {
		return class.Label
	}
	return ""
}

// repeatsParent reports whether a path's last label already says the one before
// it, as in birth/birthplace. The same link twice, as in parent/parent, does not.
func repeatsParent(t *table) bool {
	before := t.parent.leafLabel
	return strings.HasPrefix(t.leafLabel, before) && strings.HasSuffix(t.parent.label, before) &&
		label.IsNoun(before) && (t.leafLabel != before || t.share(isLiteral) > 0.5)
}
