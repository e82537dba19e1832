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
	named, err := r.isNamed(t.parent)
	switch nouns := label.IsNoun(before) && label.IsNoun(leaf); {
	case err != nil || !named && len(t.Path) == 2 && (!nouns || strings.HasSuffix(before, "ing")) && t.Leaf() != vocab.Type:
		return leaf, err
	case nouns && !named && strings.Contains(t.parent.leafLabel, " ") && strings.Contains(leaf, " "):
		return leaf, nil // it says enough by itself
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
	properties, err := r.propertiesOf(r.facts)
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

// plainForBestKnown gives back its plain name to the one of several namesakes that
// has nearly all their facts. The others keep what tells them apart.
func (r *Reader) plainForBestKnown(d *Dimension) error {
	namesakes := make(map[string][]int)
	for code, text := range d.Labels {
		if i := strings.LastIndex(text, " ("); i > 0 && d.Keys[code].Kind == rdf.IRI {
			namesakes[text[:i]] = append(namesakes[text[:i]], code)
		}
	}
	if len(namesakes) == 0 {
		return nil
	}
	counts := make([]int, len(d.Keys))
	for _, code := range d.Codes {
		counts[code]++
	}
	for name, codes := range namesakes {
		best, all := slices.MaxFunc(codes, func(a, b int) int { return counts[a] - counts[b] }), 0
		for _, code := range codes {
			all += counts[code]
		}
		if len(codes) < 2 || counts[best] < 5 || counts[best]*5 < all*4 || slices.Contains(d.Labels, name) {
			continue
		}
		if plain, err := r.labeler.Of(d.Keys[best].Value); err != nil {
			return err
		} else if plain[0] == name {
			d.Labels[best] = name
		}
	}
	return nil
}

// repeatsParent reports whether a path's last label already says the one before
// it, as in birth/birthplace. A parent's parent is no parent, though.
func repeatsParent(t *table) bool {
	before := t.parent.leafLabel
	literal := t.share(func(value rdf.Term) bool { return value.Kind == rdf.Literal }) > 0.5
	return strings.HasPrefix(t.leafLabel, before) && strings.HasSuffix(t.parent.label, before) &&
		label.IsNoun(before) && (t.leafLabel != before || literal)
}

// ownership describes the resources that a path's last property belongs to.
// When many facts share few of them, the values are less evidence than they seem.
type ownership struct {
	values  int     // pairs of owner and value
	sharing float64 // facts of the same owner, for the typical fact
	count   float64 // owners, were they all shared alike
}

func ownershipOf(from *table, images lists) ownership {
	if n := images.items(); from.isFacts() && n > 0 && images.single() {
		return ownership{values: n, sharing: 1, count: float64(n)}
	}
	var o ownership
	var facts, squares float64
	for code, frequency := range from.frequencies {
		if n := len(images.of(code)); n > 0 {
			o.values += n
			facts += float64(frequency)
			squares += float64(frequency) * float64(frequency)
		}
	}
	if facts > 0 {
		o.sharing, o.count = squares/facts, facts*facts/squares
	}
	return o
}
