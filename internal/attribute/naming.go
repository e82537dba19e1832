package attribute

import (
	"strings"

	"github.com/spade/spade/internal/label"
	"github.com/spade/spade/internal/rdf"
)

// nameStep labels a path after its last property and the path before it.
func (r *Reader) nameStep(t *table) error {
	iris := []string{t.Leaf()}
	unit, hasUnit := r.unitOf(t.Leaf())
	if hasUnit {
		iris = append(iris, unit.IRI)
	}
	labels, err := r.labeler.Of(iris...)
	if err != nil {
		return err
	}
	t.leafLabel = label.Property(labels[0])
	if t.Leaf() == rdf.Type {
		t.leafLabel = "class" // many vocabularies have a "type" of their own
	}
	switch before := t.parent.label; {
	case before == "":
		t.label = t.leafLabel
	case repeatsParent(t):
		t.label = strings.TrimSuffix(before, t.parent.leafLabel) + t.leafLabel
	case label.IsNoun(before) && label.IsNoun(t.leafLabel) && !strings.Contains(before, " "):
		t.label = before + " " + t.leafLabel
	case label.IsNoun(before) && label.IsNoun(t.leafLabel):
		t.label = before + "'s " + t.leafLabel
	default:
		t.label = t.leafLabel + " (via " + before + ")"
	}
	t.pathLabel = t.label
	if !hasUnit {
		return nil
	}
	if !unitless(unit.IRI) {
		t.unit = labels[1]
	}
	if unit.Others > 0 {
		t.leftOut = append(t.leftOut, Loss{unit.Others, t.leafLabel, "another unit than " + labels[1]})
	}
	return nil
}

// repeatsParent reports whether a path's last label already says the one before
// it, as in launch/launchsite. A parent's parent is no parent, though.
func repeatsParent(t *table) bool {
	before := t.parent.leafLabel
	literal := t.share(func(value rdf.Term) bool { return value.Kind == rdf.Literal }) > 0.5
	return strings.HasPrefix(t.leafLabel, before) && strings.HasSuffix(t.parent.label, before) &&
		label.IsNoun(before) && (t.leafLabel != before || literal)
}

// unitless reports whether iri is the unit "1", which every Wikibase takes
// from Wikidata for a plain number.
func unitless(iri string) bool { return iri == "http://www.wikidata.org/entity/Q199" }

// ownership describes the resources that a path's last property belongs to.
// When many facts share few of them, the values are less evidence than they seem.
type ownership struct {
	values  int     // pairs of owner and value
	sharing float64 // facts of the same owner, for the typical fact
	count   float64 // owners, were they all shared alike
}

func ownershipOf(from *table, images [][]uint32) ownership {
	var o ownership
	var facts, squares float64
	for code, frequency := range from.frequencies() {
		if len(images[code]) > 0 {
			o.values += len(images[code])
			facts += float64(frequency)
			squares += float64(frequency) * float64(frequency)
		}
	}
	if facts > 0 {
		o.sharing, o.count = squares/facts, facts*facts/squares
	}
	return o
}
