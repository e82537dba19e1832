package attribute

import (
	"cmp"
	"context"
	"hash/maphash"
	"math/bits"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/spade/spade/internal/vocab"
)

// Catalog returns every direct property of the facts, the frequent paths and
// derivations, and the facts themselves. Each column holds the values that a
// search may use, or the reason why it was passed over.
func (r *Reader) Catalog(ctx context.Context) ([]*Column, error) {
	r = r.forCall()
	self := make(chan *Column, 1)
	go func() { self <- r.describeSelf() }()
	columns := r.columnsAlong(ctx, r.facts, r.stepsFrom(r.facts, nil), runtime.GOMAXPROCS(0))
	if !r.Underived {
		columns = r.addProduct(columns)
	}
	columns = r.addSelf(columns, <-self)
	if err := cmp.Or(r.err(), ctx.Err()); err != nil {
		return nil, err
	}
	return columns, nil
}

// columnsAlong lists the attributes whose paths continue from a table by some
// steps, reading up to workers of them at once.
func (r *Reader) columnsAlong(ctx context.Context, from *table, steps []string, workers int) []*Column {
	found := make([][]*Column, len(steps))
	var group errgroup.Group
	group.SetLimit(workers)
	for i, step := range steps {
		group.Go(func() error {
			if ctx.Err() != nil || r.err() != nil || r.unreadable(step) != "" {
				return ctx.Err()
			}
			t := r.step(from, step, true) // no catalogued path goes beyond a type
			if from == r.facts && !IsInverse(step) || r.isFrequent(t.support) {
				found[i] = r.columnsOf(ctx, t)
			}
			return nil
		})
	}
	r.fail(group.Wait())
	return slices.Concat(found...)
}

// columnsOf returns the column of a path, then those derived from it, then those
// that continue it.
func (r *Reader) columnsOf(ctx context.Context, t *table) []*Column {
	path := r.describe(t)
	path.Extended = path.Extended || r.isExtension(t.Path) || r.isIndicator(path) && !r.isFrequent(path.Support)
	r.describeValues(path, t)
	revised := r.reviseRole(path, t)
	unusable := cmp.Or(r.whyUnusable(path, t), r.pooledSeries(path))
	var further []*Column
	if unusable == "" {
		further = r.columnsAlong(ctx, t, r.stepsFrom(t, path), 1)
		for _, c := range further {
			c.Extended = c.Extended || revised
		}
		if holdsSeries(path, further) {
			further, unusable = nil, "a series of dated values, which are not to be pooled"
		}
	}
	r.fillValues(path, t, unusable)
	columns := []*Column{path}
	for _, d := range derivations {
		if unusable != "" || r.Underived || !suitsPath(d, path, t) {
			continue
		}
		derived := r.derive(d, t)
		c := r.describeDerived(derived, path)
		c.Extended = path.Extended && !path.LongTail || revised || r.isExtension(t.Path) || d.extended || describesFewNeighbours(path)
		r.fillValues(c, derived, r.whyUnusable(c, derived))
		columns = append(columns, c)
	}
	return append(columns, further...)
}

// reviseRole corrects a role by the nodes around the values, and reports whether it did.
// What looks like the address of a file is a reference if it has a class and properties.
// The name of a blank node that facts share is a category, since the node cannot be one.
func (r *Reader) reviseRole(path *Column, t *table) bool {
	const leastProperties = 4
	switch {
	case r.Corrections[path.Leaf()].Role != "":
		return false
	case path.Role == Link && path.Kind == Resources && len(t.Path) == 1 && standardRole(path.Leaf()) == "" && !IsInverse(path.Leaf()):
		if len(r.stepsAt(t, false)) < leastProperties || wordsOf(path.Leaf(), path.LeafLabel).endsIn(linkWords) || r.commonClass(t) == nil {
			return false
		}
		path.Role = Reference
	case path.Role == Name && len(t.Path) > 1 && t.parent.share(isBlank) > 0.8 && len(t.parent.values)*2 <= len(t.parent.codes) && path.MultiValued*10 <= path.Support:
		path.Role, path.Neighbours, path.Named = Category, max(0, path.Neighbours-1), 1
		t.label, t.pathLabel, t.leafLabel = t.parent.label, t.parent.label, t.parent.leafLabel
		path.Label, path.PathLabel, path.LeafLabel = t.label, t.pathLabel, t.leafLabel
	default:
		return false
	}
	path.Extended = true
	return true
}

// suitsPath reports whether the catalog tries a derivation on a path. On a long path, or
// one through few neighbours, only those of time are worth their cost.
func suitsPath(d derivation, path *Column, t *table) bool {
	if far := len(path.Path) > 1 && path.Extended && !path.LongTail; (far || describesFewNeighbours(path)) && !d.role.isTime() {
		return false
	}
	return d.suits(path, t)
}

// fillValues gives c its values as a dimension and as a measure, where it is eligible.
func (r *Reader) fillValues(c *Column, t *table, unusable string) {
	c.NotDimension, c.NotMeasure = unusable, unusable
	if unusable != "" {
		return
	}
	c.Digest = digestOf(t)
	if c.NotMeasure = whyNoMeasure(c); c.NotMeasure == "" {
		c.Measure = r.measure(t)
	}
	if c.NotDimension = r.whyNoDimension(c, t); c.NotDimension != "" {
		if !r.hasLongTail(c, t) {
			return
		}
		c.NotDimension, c.LongTail, c.Extended = "", !c.Role.isTime(), true
	}
	c.Dimension = r.dimension(t, c.Role)
}

// describeSelf returns the column of the facts themselves, without its values.
func (r *Reader) describeSelf() *Column {
	t := r.self()
	c := r.describe(t)
	c.Role, c.Extended, c.LongTail, c.NotMeasure = Reference, true, true, "not an amount"
	c.Named = r.named(t)
	return c
}

// addSelf adds the column of the facts themselves. They are a dimension if they have
// names and something to be ranked by.
func (r *Reader) addSelf(columns []*Column, c *Column) []*Column {
	switch {
	case c.Named < 0.5 || c.Kind != Resources:
		c.NotDimension = "the facts have no names"
	case !slices.ContainsFunc(columns, func(other *Column) bool { return other.Measure != nil }):
		c.NotDimension = "the facts have no amount to be ranked by"
	default:
		t := r.self()
		c.Digest, c.Dimension = digestOf(t), r.dimension(t, c.Role)
	}
	return append(columns, c)
}

var digestSeed = maphash.MakeSeed()

// digestOf adds up a hash of each pair of fact and value, whatever their order.
func digestOf(t *table) (digest uint64) {
	const goldenRatio = 0x9e3779b97f4a7c15 // spreads a fact's number over all bits
	hashes := make([]uint64, len(t.values))
	for code, value := range t.values {
		hashes[code] = maphash.Comparable(digestSeed, value)
	}
	fact, ends := 0, t.offsets[1:]
	for i, code := range t.codes {
		for int(ends[fact]) <= i {
			fact++
		}
		high, low := bits.Mul64(hashes[code]^uint64(fact), hashes[code]+uint64(fact)*goldenRatio)
		digest += high ^ low
	}
	return digest
}

// isExtension reports whether a path goes further than the user asked, or backwards.
func (r *Reader) isExtension(path []string) bool {
	return len(path) > r.PathLength+1 || slices.ContainsFunc(path, IsInverse)
}

// stepsFrom lists the steps by which the catalog continues a path, whose column
// is nil for the facts themselves. It leaves out steps whose triples were not read.
func (r *Reader) stepsFrom(t *table, path *Column) []string {
	const mostProperties = 30 // past --path-length; a neighbour with more is a fact set of its own
	if path != nil && !r.continues(path) {
		return nil
	}
	steps := r.stepsAt(t, false)
	if path == nil && r.ofStatements() {
		return r.statementSteps(steps)
	}
	steps = slices.DeleteFunc(steps, func(p string) bool {
		return r.leadsToSiblings(t, p) || r.schema.Ontology.Canonical(p) != p || path != nil && "^"+p == t.Leaf()
	})
	if path != nil && r.isExtension(append(slices.Clip(t.Path), "")) && (len(steps) > mostProperties || !r.set.Reach.Describes(t.resources)) {
		return nil
	}
	if r.Underived || path != nil && (len(t.Path) > 1 || !IsInverse(t.Leaf())) {
		return steps
	}
	return append(steps, slices.DeleteFunc(r.stepsAt(t, true), func(step string) bool {
		property, _ := Inverse(step)
		return property == vocab.Type || r.schema.Ontology.Canonical(property) != property || !r.set.Reach.HasIncoming(property, t.resources)
	})...)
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
	case slices.ContainsFunc(path.Path, IsInverse):
		return len(path.Path) == 1 && single && path.Distinct*2 <= path.Values && path.Distinct >= fewest
	case len(path.Path) <= r.PathLength:
		return true
	case path.Named < 0.5 || path.Distinct*10 > path.Values*9 && single:
		return path.Neighbours <= 1
	default:
		return single && len(path.Path) < longestChain && path.Distinct >= fewest
	}
}
