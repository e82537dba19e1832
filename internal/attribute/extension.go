package attribute

import (
	"cmp"
	"hash/crc32"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/label"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// isExtension reports whether a path goes further than the user asked, or backwards.
func (r *Reader) isExtension(path []string) bool {
	return len(path) > r.PathLength+1 || slices.ContainsFunc(path, isInverse)
}

// stepsFrom lists the steps by which the catalog continues a path, whose column
// is nil for the facts themselves. It takes none to triples that were not read.
func (r *Reader) stepsFrom(t *table, path *Column) ([]string, error) {
	const mostProperties = 30 // past --path-length: a richer neighbour is a subject of its own
	if path != nil && !r.continues(path) {
		return nil, nil
	}
	steps, err := r.propertiesOf(t)
	if err != nil {
		return nil, err
	}
	if path == nil && r.ofStatements() {
		return r.statementSteps(steps), nil
	}
	steps = slices.DeleteFunc(steps, func(p string) bool {
		return r.leadsToSiblings(t, p) || r.schema.Ontology.Canonical(p) != p || path != nil && "^"+p == t.Leaf()
	})
	if path != nil && r.isExtension(append(slices.Clip(t.Path), "")) && (len(steps) > mostProperties || !r.set.Reach.Describes(t.resources)) {
		return nil, nil
	}
	if r.Underived || path != nil && (len(t.Path) > 1 || !isInverse(t.Leaf())) {
		return steps, nil
	}
	incoming, err := r.incomingOf(t)
	nodes := t.resources
	return append(steps, slices.DeleteFunc(incoming, func(step string) bool {
		property, _ := Inverse(step)
		return property == vocab.Type || r.schema.Ontology.Canonical(property) != property || !r.set.Reach.HasIncoming(property, nodes)
	})...), err
}

// continues reports whether paths go on from a column. Past --path-length they go
// through nodes that have no name, and along chains of single links, such as from
// an order's line to its product's category.
func (r *Reader) continues(path *Column) bool {
	const longestChain, fewest = 3, 8
	single := path.Values*10 <= path.Support*11
	switch {
	case r.Underived || path.Classifies || len(path.Path) == MaxPath || path.Values > maxValuesPerFact*path.Support,
		path.Role != Category && path.Role != Reference:
		return false
	case slices.ContainsFunc(path.Path, isInverse):
		return len(path.Path) == 1 && single && path.Distinct*2 <= path.Values && path.Distinct >= fewest
	case len(path.Path) <= r.PathLength:
		return true
	case path.Named < 0.5 || path.Distinct*10 > path.Values*9 && single:
		return path.Neighbours <= 1
	default:
		return single && len(path.Path) < longestChain && path.Distinct >= fewest
	}
}

// A Class is a class that values of an attribute are stated to have.
type Class struct {
	IRI   string  `json:"iri"`
	Label string  `json:"label"`
	Share float64 `json:"share"` // of the facts' values
	// Members lists its values, where the attribute has several classes.
	Members []string `json:"members,omitempty"`
}

// describeValues finds out what sort of thing a path leads to.
func (r *Reader) describeValues(c *Column, t *table) (err error) {
	for p := t.parent; p != r.facts; p = p.parent {
		if named, err := r.isNamed(p); err != nil {
			return err
		} else if named {
			c.Neighbours++
		}
	}
	if c.Distinct == 1 {
		labels, err := r.labeler.OfTerms(t.values)
		if err != nil {
			return err
		}
		c.Constant = labels[0]
	}
	if c.Kind != Resources && c.Kind != Blanks || c.Classifies {
		return nil
	}
	if c.Named, err = r.named(t); err != nil {
		return err
	}
	c.Classes, err = r.classesOf(t)
	return err
}

// named returns the share of the resources among t's values that have a name. It
// looks at a few, picked by their IRIs so that every engine gives the same answer.
func (r *Reader) named(t *table) (float64, error) {
	const enough = 200
	if t.named == nil {
		t.named = sync.OnceValues(func() (float64, error) {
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
			// An IRI may be a name, as DBpedia's are, unless it is the last word of many.
			if share := spelled / float64(max(1, len(nodes))); share > 0.7 && hasOwnEnds(t.values) {
				named = max(named, share)
			}
			return named, err
		})
	}
	return t.named()
}

var spelledName = regexp.MustCompile(`^\p{Lu}([\pL_.,'()-]|%[0-9A-F]{2})+$`)

// hasOwnEnds reports whether the first few IRIs end differently, and begin alike.
func hasOwnEnds(values []rdf.Term) bool {
	values = values[:min(len(values), 50)]
	ends, starts := make(map[string]bool), make(map[string]bool)
	for _, value := range values {
		end := vocab.LocalName(value.Value)
		ends[end], starts[strings.TrimSuffix(strings.TrimRight(value.Value, "/"), end)] = true, true
	}
	return len(ends)*10 >= len(values)*9 && len(starts)*2 <= len(values)
}

// isNamed reports whether a step leads to things in their own right, rather than
// to nodes that only carry a fact's details.
func (r *Reader) isNamed(t *table) (bool, error) {
	if len(t.values)*10 <= len(t.codes)*9 {
		return true, nil // facts share them
	}
	named, err := r.named(t)
	return named >= 0.5 && len(t.Path) == 1, err
}

// classesOf returns the class of most values of t, and a second one if many of
// the rest have it. On a Wikibase, where things have many classes, it returns none.
func (r *Reader) classesOf(t *table) ([]Class, error) {
	known := t.classes
	known.once.Do(func() { known.list, known.err = r.findClasses(t) })
	return known.list, known.err
}

func (r *Reader) findClasses(t *table) ([]Class, error) {
	const leastShare = 0.12
	if r.schema.Wikibase != nil {
		return nil, nil
	}
	types := new(table)
	stated, err := r.follow(t, vocab.Type, types)
	if err != nil {
		return nil, err
	}
	telling, err := r.tellingClasses(t, types, stated)
	if err != nil {
		return nil, err
	}
	frequencies := slices.Clone(t.frequencies) // of the values that have no class yet
	var classes []Class
	for len(classes) < 2 && len(types.values) > 0 {
		values := make([]int, len(types.values))
		for code, frequency := range frequencies {
			for _, class := range telling.of(code) {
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
		class := Class{IRI: types.values[best].Value, Share: float64(most) / float64(len(t.codes))}
		for code := range stated.items() {
			if slices.Contains(stated.of(code), best) {
				class.Members, frequencies[code] = append(class.Members, t.values[code].Value), 0
			}
		}
		labels, err := r.labeler.Of(class.IRI)
		if err != nil {
			return nil, err
		}
		class.Label = label.Lower(labels[0])
		classes = append(classes, class)
	}
	if len(classes) == 1 {
		classes[0].Members = nil
	}
	for _, class := range classes {
		slices.Sort(class.Members)
	}
	return classes, nil
}
