package attribute

import (
	"cmp"
	"context"
	"hash/maphash"
	"math/bits"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/spade/spade/rdf"
)

// Catalog returns every direct property of the facts, the frequent paths and
// derivations, and the facts themselves. Each column holds the values that a
// search may use, or the reason why it was passed over.
func (r *Reader) Catalog(ctx context.Context) ([]*Column, error) {
	steps, err := r.stepsFrom(r.facts, nil)
	if err != nil {
		return nil, err
	}
	var self *Column
	var group errgroup.Group
	group.Go(func() (err error) {
		self, err = r.describeSelf()
		return err
	})
	columns, err := r.columnsAlong(ctx, r.facts, steps, runtime.GOMAXPROCS(0))
	if err := cmp.Or(group.Wait(), err); err != nil {
		return nil, err
	}
	if !r.Underived {
		if columns, err = r.addProduct(columns); err != nil {
			return nil, err
		}
	}
	return r.addSelf(columns, self)
}

// columnsAlong lists the attributes whose paths continue from a table by some
// steps, reading so many at once.
func (r *Reader) columnsAlong(ctx context.Context, from *table, steps []string, workers int) ([]*Column, error) {
	families := make([][]*Column, len(steps))
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(workers)
	for i, step := range steps {
		group.Go(func() error {
			if ctx.Err() != nil || r.unreadable(step) != "" {
				return ctx.Err()
			}
			t, err := r.step(from, step, true) // no catalogued path goes beyond a type
			if err == nil && (from == r.facts && !isInverse(step) || r.isFrequent(t.support)) {
				families[i], err = r.family(ctx, t)
			}
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	return slices.Concat(families...), nil
}

// family returns the column of a path, then those derived from it, then those
// that continue it.
func (r *Reader) family(ctx context.Context, t *table) ([]*Column, error) {
	path := r.describe(t)
	path.Extended = path.Extended || r.isExtension(t.Path) || r.isIndicator(path) && !r.isFrequent(path.Support)
	if err := r.describeValues(path, t); err != nil {
		return nil, err
	}
	described, err := r.reviseRole(path, t)
	if err != nil {
		return nil, err
	}
	series, err := r.pooledSeries(path)
	if err != nil {
		return nil, err
	}
	veto := cmp.Or(r.veto(path, t), series)
	var beyond []*Column
	if veto == "" {
		steps, err := r.stepsFrom(t, path)
		if err == nil {
			beyond, err = r.columnsAlong(ctx, t, steps, 1)
		}
		if err != nil {
			return nil, err
		}
		for _, c := range beyond {
			c.Extended = c.Extended || described
		}
		if holdsSeries(path, beyond) {
			beyond, veto = nil, "a series of dated values, which are not to be pooled"
		}
	}
	if err := r.admit(path, t, veto); err != nil {
		return nil, err
	}
	columns := []*Column{path}
	for _, d := range derivations {
		if veto != "" || r.Underived || !suitsPath(d, path, t) {
			continue
		}
		derived := r.derive(d, t)
		c := r.describe(derived)
		c.PathRole, c.LeafLabel, c.Neighbours, c.Clerical = path.Role, path.LeafLabel, path.Neighbours, path.Clerical
		c.Extended = path.Extended && !path.LongTail || described || r.isExtension(t.Path) || d.extended || describesFewNeighbours(path)
		if err := r.admit(c, derived, r.veto(c, derived)); err != nil {
			return nil, err
		}
		columns = append(columns, c)
	}
	return append(columns, beyond...), nil
}

// reviseRole corrects a role by the nodes around the values, and reports whether it
// did. What looks like the address of a file may be a resource with properties of its
// own, and a blank node that facts share can be grouped by through its name alone.
func (r *Reader) reviseRole(path *Column, t *table) (bool, error) {
	const leastProperties = 4
	switch {
	case r.Corrections[path.Leaf()].Role != "":
		return false, nil
	case path.Role == Link && path.Kind == Resources && len(t.Path) == 1 && standardRole(path.Leaf()) == "" && !isInverse(path.Leaf()):
		properties, err := r.propertiesOf(t)
		if err != nil || len(properties) < leastProperties || wordsOf(path.Leaf(), path.LeafLabel).endsIn(linkWords) {
			return false, err
		}
		if classes, err := r.classesOf(t); err != nil || len(classes) == 0 || classes[0].Share < 0.9 {
			return false, err
		}
		path.Role = Reference
	case path.Role == Name && len(t.Path) > 1 && t.parent.share(isBlank) > 0.8 && len(t.parent.values)*2 <= len(t.parent.codes) && path.MultiValued*10 <= path.Support:
		path.Role, path.Neighbours, path.Named = Category, max(0, path.Neighbours-1), 1
		t.label, t.pathLabel, t.leafLabel = t.parent.label, t.parent.label, t.parent.leafLabel
		path.Label, path.PathLabel, path.LeafLabel = t.label, t.pathLabel, t.leafLabel
	default:
		return false, nil
	}
	path.Extended = true
	return true, nil
}

func isBlank(value rdf.Term) bool { return value.Kind == rdf.Blank }

// suitsPath spares the dear and the faint derivations on far or widely shared paths.
func suitsPath(d derivation, path *Column, t *table) bool {
	if far := len(path.Path) > 1 && path.Extended && !path.LongTail; (far || describesFewNeighbours(path)) && !d.role.isTime() {
		return false
	}
	return d.suits(path, t)
}

// admit gives c its values as a dimension and as a measure, where it is fit.
func (r *Reader) admit(c *Column, t *table, veto string) error {
	c.NotDimension, c.NotMeasure = veto, veto
	if veto != "" {
		return nil
	}
	c.Digest = digestOf(t)
	if c.NotMeasure = unfitMeasure(c); c.NotMeasure == "" {
		c.Measure = r.measure(t)
	}
	if c.NotDimension = r.unfitDimension(c, t); c.NotDimension != "" {
		if !r.hasLongTail(c, t) {
			return nil
		}
		c.NotDimension, c.LongTail, c.Extended = "", !c.Role.isTime(), true
	}
	var err error
	c.Dimension, err = r.dimension(t, c.Role)
	return err
}

// describeSelf returns the column of the facts themselves, without its values.
func (r *Reader) describeSelf() (c *Column, err error) {
	t := r.self()
	c = r.describe(t)
	c.Role, c.Extended, c.LongTail, c.NotMeasure = Reference, true, true, "not an amount"
	c.Named, err = r.named(t)
	return c, err
}

// addSelf adds that column. The facts are a dimension if they have names and
// something to be ranked by.
func (r *Reader) addSelf(columns []*Column, c *Column) (_ []*Column, err error) {
	switch {
	case c.Named < 0.5 || c.Kind != Resources:
		c.NotDimension = "the facts have no names"
	case !slices.ContainsFunc(columns, func(other *Column) bool { return other.Measure != nil }):
		c.NotDimension = "the facts have no amount to be ranked by"
	default:
		t := r.self()
		c.Digest = digestOf(t)
		c.Dimension, err = r.dimension(t, c.Role)
	}
	return append(columns, c), err
}

// addProduct adds a price times a quantity, where the facts have one of each.
// Nothing but their names tells which two numbers are meant to be multiplied.
func (r *Reader) addProduct(columns []*Column) ([]*Column, error) {
	factor := func(names map[string]bool, steps int) *Column {
		i := slices.IndexFunc(columns, func(c *Column) bool {
			words := wordsOf(c.Leaf(), c.LeafLabel)
			return len(c.Path) == steps && len(c.Derivations) == 0 && c.Role == Amount && c.MultiValued == 0 &&
				c.Support*2 > r.facts.facts() && words.include(names) && !slices.Contains(words.all, "total")
		})
		if i < 0 {
			return nil
		}
		return columns[i]
	}
	quantity, price := factor(quantityWords, 1), factor(priceWords, 1)
	if price == nil {
		price = factor(priceWords, 2)
	}
	if quantity == nil || price == nil || price == quantity {
		return columns, nil
	}
	c, err := r.Column(Attribute{Path: price.Path, Times: quantity.Path})
	if err != nil {
		return nil, err
	}
	c.Label, c.Extended = "value ("+c.Label+")", true
	c.Dimension, c.NotDimension = nil, "an amount"
	if price.Measure != nil {
		c.Measure.Unit = price.Measure.Unit
	}
	return append(columns, c), nil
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

// holdsSeries recognises a link to records of just a time and a number, such as
// a meter's readings. They are a fact set of their own, with the time as a key.
func holdsSeries(path *Column, beyond []*Column) bool {
	var roles []Role
	for _, c := range beyond {
		if len(c.Path) == len(path.Path)+1 && len(c.Derivations) == 0 && !c.Classifies {
			roles = append(roles, c.Role)
		}
	}
	return path.MultiValued > 0 && path.Distinct == path.Values &&
		len(roles) == 2 && slices.Contains(roles, Amount) && slices.ContainsFunc(roles, Role.isTime)
}

// returnsToFact reports whether most facts are among their own values.
func (r *Reader) returnsToFact(t *table) bool {
	if !t.resources.Intersects(r.facts.resources) {
		return false
	}
	returning := 0
	for fact := range t.facts() {
		self := r.facts.nodes[r.facts.codes[fact]]
		if slices.ContainsFunc(t.of(fact), func(code uint32) bool {
			return t.nodes[code] == self && t.values[code].Kind != rdf.Literal
		}) {
			returning++
		}
	}
	return returning*2 > t.support
}
