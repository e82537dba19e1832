package attribute

import (
	"cmp"
	"hash/crc32"
	"regexp"
	"slices"
	"strings"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/label"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// A Class is a class that values of an attribute are stated to have.
type Class struct {
	IRI   string  `json:"iri"`
	Label string  `json:"label"`
	Share float64 `json:"share"` // of the facts' values
	// Members lists its values, where the attribute has several classes.
	Members []string `json:"members,omitempty"`
}

// describeValues fills in what c says of the resources along its path and at its end.
func (r *Reader) describeValues(c *Column, t *table) {
	for p := t.parent; p != r.facts; p = p.parent {
		if r.isEntity(p) {
			c.Neighbours++
		}
	}
	if c.Distinct == 1 {
		c.Constant = r.labelOf(t.values[0])
	}
	if (c.Kind == Resources || c.Kind == Blanks) && !c.Classifies {
		c.Named, c.Classes = r.named(t), r.classesOf(t)
	}
}

// named returns the share of the resources among t's values that have a name. It
// looks at a few, picked by their IRIs so that every engine gives the same answer.
func (r *Reader) named(t *table) float64 {
	const enough = 200
	if t.named != nil {
		return *t.named
	}
	var nodes []graph.Node
	var spelled float64
	var spelling []byte
	for code, value := range t.values {
		spelling = append(spelling[:0], value.Value...)
		if value.Kind != rdf.Literal && int(crc32.ChecksumIEEE(spelling)%uint32(len(t.values))) < enough {
			if nodes = append(nodes, t.nodes[code]); value.Kind == rdf.IRI && spelledName.MatchString(vocab.LocalName(value.Value)) {
				spelled++
			}
		}
	}
	named, err := r.labeler.Named(nodes)
	r.fail(err)
	// An IRI may be a name, as DBpedia's are, unless many end in the same word.
	if share := spelled / float64(max(1, len(nodes))); share > 0.7 && hasDistinctLocalNames(t.values) {
		named = max(named, share)
	}
	t.named = &named
	return named
}

var spelledName = regexp.MustCompile(`^\p{Lu}([\pL_.,'()-]|%[0-9A-F]{2})+$`)

// hasDistinctLocalNames reports whether the first few IRIs end differently, and begin alike.
func hasDistinctLocalNames(values []rdf.Term) bool {
	values = values[:min(len(values), 50)]
	ends, starts := make(map[string]bool), make(map[string]bool)
	for _, value := range values {
		end := vocab.LocalName(value.Value)
		ends[end], starts[strings.TrimSuffix(strings.TrimRight(value.Value, "/"), end)] = true, true
	}
	return len(ends)*10 >= len(values)*9 && len(starts)*2 <= len(values)
}

// isEntity reports whether a step leads to entities, rather than to nodes that only hold
// a fact's details.
func (r *Reader) isEntity(t *table) bool {
	shared := len(t.values)*10 <= len(t.codes)*9
	return shared || len(t.Path) == 1 && r.named(t) >= 0.5
}

// classesOf returns the class of most values of t, and a second one if many of
// the rest have it. On a Wikibase, where things have many classes, it returns none.
func (r *Reader) classesOf(t *table) []Class {
	known := t.classes
	known.Lock()
	defer known.Unlock()
	if !known.done {
		known.list = r.findClasses(t)
		known.done = r.err() == nil
	}
	return known.list
}

// commonClass returns the class of nearly all values of t, or nil.
func (r *Reader) commonClass(t *table) *Class {
	if classes := r.classesOf(t); len(classes) > 0 && classes[0].Share >= 0.9 {
		return &classes[0]
	}
	return nil
}

func (r *Reader) findClasses(t *table) []Class {
	const leastShare = 0.12
	if r.schema.Wikibase != nil {
		return nil
	}
	types := new(table)
	stated := r.follow(t, vocab.Type, types)
	specific := r.specificClasses(t, types, stated)
	frequencies := slices.Clone(t.frequencies) // of the values that have no class yet
	var classes []Class
	for len(classes) < 2 && len(types.values) > 0 {
		values := make([]int, len(types.values))
		for code, frequency := range frequencies {
			for _, class := range specific.of(code) {
				values[class] += frequency
			}
		}
		most := slices.Max(values)
		tied := slices.DeleteFunc(sequence(len(values)), func(class uint32) bool { return values[class] < most })
		if float64(most)/float64(max(1, len(t.codes))) < leastShare {
			break
		}
		best := slices.MinFunc(tied, func(a, b uint32) int {
			x, y, above := types.values[a].Value, types.values[b].Value, r.schema.Ontology.Superclasses
			return cmp.Or(len(above(y))-len(above(x)), cmp.Compare(x, y)) // the more specific
		})
		class := Class{IRI: types.values[best].Value, Label: label.Lower(r.labelOf(types.values[best])), Share: float64(most) / float64(len(t.codes))}
		for code := range stated.items() {
			if slices.Contains(stated.of(code), best) {
				class.Members, frequencies[code] = append(class.Members, t.values[code].Value), 0
			}
		}
		classes = append(classes, class)
	}
	if len(classes) == 1 {
		classes[0].Members = nil
	}
	for _, class := range classes {
		slices.Sort(class.Members)
	}
	return classes
}

// specificClasses keeps, of the classes of each value of t, those that say what it is:
// neither a universal one nor one that a reasoner added. They index the values of types.
func (r *Reader) specificClasses(t, types *table, classes lists) lists {
	var own map[string]*roaring.Bitmap
	if r.schema.Saturated {
		var err error
		own, err = r.ownMembers()
		r.fail(err)
	}
	unusable, universal := make([]bool, len(types.values)), make([]bool, len(types.values))
	owners := make([]*roaring.Bitmap, len(types.values))
	for code, class := range types.values {
		unusable[code] = class.Kind != rdf.IRI || !rdf.Writable(class.Value) || class.Value == vocab.RDFS+"Resource"
		universal[code], owners[code] = isUniversal(class), own[class.Value]
	}
	specific := newLists(classes.items())
	var codes []uint32
	for value := range classes.items() {
		codes = slices.DeleteFunc(distinctCodes(append(codes[:0], classes.of(value)...)), func(code uint32) bool {
			return unusable[code] || owners[code] != nil && !owners[code].Contains(t.nodes[value])
		})
		// owl:Thing still sets apart the values that have no other class.
		if slices.ContainsFunc(codes, func(code uint32) bool { return !universal[code] }) {
			codes = slices.DeleteFunc(codes, func(code uint32) bool { return universal[code] })
		}
		specific.add(codes...)
		specific.end()
	}
	return specific
}

// ownership describes the resources that a path's last property belongs to.
// When many facts share few of them, the values are weak evidence.
type ownership struct {
	values  int     // pairs of owner and value
	sharing float64 // facts of the same owner, for the typical fact
	count   float64 // the effective number of owners: fewer if a few have most facts
}

func ownershipOf(from *table, images lists) ownership {
	if n := images.items(); from.isFacts() && n > 0 && images.allSingle() {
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
