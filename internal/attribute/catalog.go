package attribute

import (
	"context"
	"hash/maphash"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/spade/spade/internal/rdf"
)

// Catalog returns every direct property of the facts, and the frequent paths
// and derivations. Each column holds the values that a search may use, or the
// reason why it was passed over.
func (r *Reader) Catalog(ctx context.Context) ([]*Column, error) {
	return r.columnsBeyond(ctx, r.facts, runtime.GOMAXPROCS(0))
}

// columnsBeyond lists the attributes whose paths continue from, reading so many
// properties at once.
func (r *Reader) columnsBeyond(ctx context.Context, from *table, workers int) ([]*Column, error) {
	properties, err := r.propertiesOf(from)
	if err != nil {
		return nil, err
	}
	families := make([][]*Column, len(properties))
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(workers)
	for i, property := range properties {
		group.Go(func() error {
			if ctx.Err() != nil || r.unreadable(property) != "" {
				return ctx.Err()
			}
			t, err := r.step(from, property, true) // no catalogued path goes beyond a type
			if err == nil && (from == r.facts || r.isFrequent(t.support())) {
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
	veto := r.veto(path, t)
	var beyond []*Column
	if veto == "" && r.continues(path) {
		var err error
		if beyond, err = r.columnsBeyond(ctx, t, 1); err != nil {
			return nil, err
		}
		if holdsPastStatistics(path, beyond) {
			path.Role, beyond = Bookkeeping, nil
			veto = "a series of past statistics"
		}
	}
	if err := r.admit(path, t, veto); err != nil {
		return nil, err
	}
	columns := []*Column{path}
	for _, d := range derivations {
		if veto != "" || r.Underived || describesFewNeighbours(path) || !d.suits(path, t) {
			continue
		}
		derived := r.derive(d, t)
		c := r.describe(derived)
		c.PathRole = path.Role
		if err := r.admit(c, derived, r.veto(c, derived)); err != nil {
			return nil, err
		}
		columns = append(columns, c)
	}
	return append(columns, beyond...), nil
}

func (r *Reader) continues(path *Column) bool {
	return !r.Underived && len(path.Path) <= r.PathLength && !path.Classifies &&
		(path.Role == Category || path.Role == Reference) && path.Values <= maxValuesPerFact*path.Support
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
	var err error
	if c.NotDimension = r.unfitDimension(c, t); c.NotDimension == "" {
		c.Dimension, err = r.dimension(t, c.Role)
	}
	return err
}

var digestSeed = maphash.MakeSeed()

// digestOf adds up a hash of each pair of fact and value, whatever their order.
func digestOf(t *table) (digest uint64) {
	hashes := make([]uint64, len(t.values))
	for code, value := range t.values {
		hashes[code] = maphash.Comparable(digestSeed, value)
	}
	for fact := range t.facts() {
		for _, code := range t.of(fact) {
			digest += maphash.Comparable(digestSeed, [2]uint64{uint64(fact), hashes[code]})
		}
	}
	return digest
}

// holdsPastStatistics recognises a link to records of just a time and a number,
// such as a city's censuses. How many there are tells how well the graph is kept.
func holdsPastStatistics(path *Column, beyond []*Column) bool {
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
	if t.nodes == nil {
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
	return returning*2 > t.support()
}
