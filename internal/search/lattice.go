package search

import (
	"cmp"
	"slices"

	"github.com/RoaringBitmap/roaring/v2"
	"gonum.org/v1/gonum/stat/combin"

	"github.com/spade/spade/cube"
	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/subset"
)

// Every dimension is tried alone. Combinations grow so fast that only the dimensions with the
// highest priority enter them: as many as workBudget allows, within limits.
const (
	workBudget  = 60_000_000 // additions, for each number of dimensions
	leastWidth  = 8
	maxMeasures = 40
)

var greatestWidth = [cube.MaxDimensions + 1]int{2: 40, 3: 14, 4: 10}

// A lattice is a maximal frequent set of dimensions with its measures. Its nodes
// are those subsets that no earlier lattice holds, so each is evaluated once.
type lattice struct {
	set        *aggregate.FactSet
	dimensions []*attribute.Column
	measures   []*attribute.Column
	nodes      []cube.Node
}

func (l lattice) cube() cube.Lattice {
	c := l.set.Lattice(l.dimensions, l.measures)
	c.Nodes = l.nodes
	return c
}

func (l lattice) aggregate(node cube.Node, measure *attribute.Column, f insight.Function) aggregate.Aggregate {
	return aggregate.Aggregate{Set: l.set, Dimensions: subset.Pick(node.Dims, l.dimensions), Measure: measure, Function: f}
}

// rules are the parts of the enumeration that depend on the score.
type rules struct {
	// prior weighs a column, and says whether it takes part at all.
	prior func(c *attribute.Column) (float64, bool)
	// dimension, if set, narrows the columns that facts are grouped by.
	dimension func(c *attribute.Column) bool
	// distinct keeps only the first of the attributes that have the same values.
	distinct bool
	// node must hold for every subset of dimensions that it holds for.
	node func(dimensions []*attribute.Column) bool
}

// Lattices returns what the paper's scores would evaluate, for experiments.
func Lattices(sets []*aggregate.FactSet, o Options) []cube.Lattice {
	var lattices []cube.Lattice
	for _, l := range enumerate(sets, o) {
		lattices = append(lattices, l.cube())
	}
	return lattices
}

func enumerate(sets []*aggregate.FactSet, o Options) []lattice {
	var lattices []lattice
	for _, set := range sets {
		lattices = append(lattices, newSpace(set, o, paperRules).lattices()...)
	}
	return lattices
}

// A space holds the dimensions and measures of one fact set, by falling priority.
type space struct {
	Options
	rules
	set        *aggregate.FactSet
	dimensions []*attribute.Column
	measures   []*attribute.Column
}

func newSpace(set *aggregate.FactSet, o Options, r rules) *space {
	s := &space{Options: o, rules: r, set: set}
	var columns []*attribute.Column
	priorities := make(map[*attribute.Column]float64)
	for _, c := range set.Columns {
		if prior, ok := r.prior(c); ok && !o.Excludes(c) {
			columns, priorities[c] = append(columns, c), priority(c, prior, o)
		}
	}
	slices.SortStableFunc(columns, func(a, b *attribute.Column) int { return cmp.Compare(priorities[b], priorities[a]) })
	seen := make(map[uint64]bool)
	for _, c := range columns {
		if r.distinct && seen[c.Digest] && !slices.ContainsFunc(o.With, c.Involves) {
			continue
		}
		seen[c.Digest] = c.Dimension != nil || c.Measure != nil
		if c.Dimension != nil && (r.dimension == nil || r.dimension(c)) {
			s.dimensions = append(s.dimensions, c)
		}
		if c.Measure != nil && len(s.measures) < maxMeasures {
			s.measures = append(s.measures, c)
		}
	}
	return s
}

// priority orders attributes: first those asked for, then by support and prior weight, with bins last.
func priority(c *attribute.Column, prior float64, o Options) float64 {
	m := prior * float64(c.Support) * float64(c.Support) / float64(max(1, c.Values))
	switch {
	case slices.ContainsFunc(o.With, c.Involves):
		return m + 1e12
	case c.Derivation() == attribute.Bin:
		return m - 1e12
	default:
		return m
	}
}

// width returns how many of the dimensions enter combinations of n.
func (s *space) width(n int) int {
	if n == 1 {
		return len(s.dimensions)
	}
	unbinned := len(s.dimensions)
	if i := slices.IndexFunc(s.dimensions, func(c *attribute.Column) bool { return c.Derivation() == attribute.Bin }); i >= 0 {
		unbinned = i
	}
	width := min(len(s.dimensions), greatestWidth[n])
	for width > max(n, min(leastWidth, unbinned)) && combin.Binomial(width, n)*s.set.Size()*(1+len(s.measures)) > workBudget {
		width--
	}
	return width
}

// A combination is a set of dimensions, as rising indexes, and its facts.
type combination struct {
	members []int
	facts   *roaring.Bitmap
}

// frequent returns the frequent sets of dimensions, level by level.
func (s *space) frequent() [][]combination {
	singles := make([]combination, len(s.dimensions))
	for i, c := range s.dimensions {
		singles[i] = combination{[]int{i}, factsWith(c.Dimension.Offsets, s.set.Size())}
	}
	levels := [][]combination{singles}
	least := max(2, s.MinSupport*float64(s.set.Size()))
	for n := 2; n <= s.MaxDimensions; n++ {
		var level []combination
		width := s.width(n)
		for _, smaller := range levels[n-2] {
			for next := smaller.members[n-2] + 1; next < width; next++ {
				members := append(slices.Clip(smaller.members), next)
				if !s.compatible(s.pick(members)) {
					continue
				}
				if facts := roaring.And(smaller.facts, singles[next].facts); float64(facts.GetCardinality()) >= least {
					level = append(level, combination{members, facts})
				}
			}
		}
		levels = append(levels, level)
	}
	return levels
}

func (s *space) compatible(dimensions []*attribute.Column) bool {
	last := len(dimensions) - 1
	return !related(dimensions[:last], dimensions[last]) && s.node(dimensions)
}

func related(dimensions []*attribute.Column, c *attribute.Column) bool {
	return slices.ContainsFunc(dimensions, func(d *attribute.Column) bool { return attribute.Related(d.Attribute, c.Attribute) })
}

// lattices goes from the largest frequent sets down. One that no lattice holds
// yet is maximal, and becomes the root of the next.
func (s *space) lattices() []lattice {
	var lattices []lattice
	held := make(map[[cube.MaxDimensions]*attribute.Column]bool)
	for _, level := range slices.Backward(s.frequent()) {
		for _, root := range level {
			l := lattice{set: s.set, dimensions: s.pick(root.members), measures: s.measures}
			slices.SortFunc(l.dimensions, displayOrder)
			for _, node := range cube.AllNodes(len(l.dimensions)) {
				var key [cube.MaxDimensions]*attribute.Column
				dimensions := subset.Pick(node.Dims, l.dimensions)
				copy(key[:], dimensions)
				if node.Funcs = s.functions(dimensions); !held[key] && node.Funcs != nil {
					l.nodes = append(l.nodes, node)
				}
				held[key] = true
			}
			if len(l.nodes) > 0 {
				lattices = append(lattices, l)
			}
		}
	}
	return lattices
}

// functions returns what is wanted of each measure in a node, or nil if
// nothing is wanted of the node.
func (s *space) functions(dimensions []*attribute.Column) []cube.FuncSet {
	funcs := make([]cube.FuncSet, len(s.measures))
	wanted := s.Involved(dimensions)
	for i, m := range s.measures {
		if related(dimensions, m) || !s.Involved(append(slices.Clip(dimensions), m)) {
			continue
		}
		wanted, funcs[i] = true, cube.AllFuncs
		if m.Measure.Offsets == nil || m.Derivation() == attribute.Count {
			funcs[i] &^= cube.Funcs(cube.Count) // it would only count the facts
		}
	}
	if !wanted {
		return nil
	}
	return funcs
}

func (s *space) pick(members []int) []*attribute.Column {
	dimensions := make([]*attribute.Column, len(members))
	for i, member := range members {
		dimensions[i] = s.dimensions[member]
	}
	return dimensions
}

// displayOrder puts time first, then the dimension with more values: in a table
// it gives the rows.
func displayOrder(a, b *attribute.Column) int {
	timeless := func(c *attribute.Column) int {
		if attribute.IsTime(c) {
			return 0
		}
		return 1
	}
	return cmp.Or(cmp.Compare(timeless(a), timeless(b)), cmp.Compare(b.Distinct, a.Distinct), cmp.Compare(a.ID(), b.ID()))
}

// factsWith returns the facts that have a value in a column with these offsets.
func factsWith(offsets []uint32, facts int) *roaring.Bitmap {
	with := roaring.New()
	if offsets == nil {
		with.AddRange(0, uint64(facts))
	}
	for fact := 0; fact+1 < len(offsets); fact++ {
		if offsets[fact] < offsets[fact+1] {
			with.AddInt(fact)
		}
	}
	return with
}
