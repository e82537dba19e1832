package chart

import (
	"slices"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/human"
)

// A Grid is a heat map over two dimensions, of which neither is time.
type Grid struct {
	Down, Across string // the dimensions' names
	Columns      []string
	Rows         []Row
	Legend       Legend
}

// A Row is a row of a [Grid].
type Row struct {
	Label string
	Cells []*Cell // nil where there is no group, which is not a zero
}

// A Cell is a group in a [Grid].
type Cell struct {
	Mark
	Shade int // from the legend's MinShade to MaxShade
}

// maxNamedColumns leaves room for column headers that are names, not numbers.
const maxNamedColumns = 8

// grid returns nil if the insight is better drawn as bars: when a dimension
// hardly varies, what stands out does not fit, or the grid would be nearly empty.
func (m Marker) grid(size Size) *Chart {
	in := m.in
	levels := [2][]level{levelsOf(in, 0), levelsOf(in, 1)}
	down, across := orient(in.Dimensions, levels, size)
	rows, limit := pickLevels(levels[down], size.Rows), size.Columns
	if !ordered(in.Dimensions[across]) {
		limit = min(limit, maxNamedColumns)
	}
	columns := pickLevels(levelsOf(within(in, down, rows), across), limit)
	if len(rows) < 2 || len(columns) < 2 || len(rows) > size.Rows || len(columns) > size.Columns {
		return nil
	}

	g := &Grid{Down: human.Line(in.Dimensions[down].Label), Across: human.Line(in.Dimensions[across].Label)}
	for _, c := range columns {
		g.Columns = append(g.Columns, c.label)
	}
	g.fill(m, down, rows, columns)
	shown := len(g.marks())
	if len(g.Rows) < 2 || in.Measure != nil && shown*4 < len(g.Rows)*len(columns) {
		return nil
	}
	c := m.blank().withMarks(g.marks())
	if c.Grid = g; shown < len(in.Groups) {
		var parts []string
		if len(g.Rows) < len(levels[down]) {
			parts = append(parts, fraction(len(g.Rows), len(levels[down]))+" rows")
		}
		if len(columns) < len(levels[across]) {
			parts = append(parts, fraction(len(columns), len(levels[across]))+" columns")
		}
		c.Cut = "Shows " + human.List(parts) + "."
	}
	return &c
}

// within narrows an insight to some levels of dimension d, so that columns are
// chosen for what they hold in the rows that are shown.
func within(in *insight.Insight, d int, levels []level) *insight.Insight {
	part := *in
	part.Groups = slices.DeleteFunc(slices.Clone(in.Groups), func(g insight.Group) bool {
		return !slices.ContainsFunc(levels, func(l level) bool { return l.key == g.Keys[d] })
	})
	return &part
}

// orient picks the dimension of the columns: an ordered one that fits, or else the one with
// fewer values. Rows can be more, and can have longer labels.
func orient(dims []insight.Dimension, levels [2][]level, size Size) (down, across int) {
	fits := func(d int) bool { return ordered(dims[d]) && len(levels[d]) <= size.Columns }
	if fits(0) && !fits(1) || fits(0) == fits(1) && len(levels[0]) < len(levels[1]) {
		return 1, 0
	}
	return 0, 1
}

// fill places the groups, and leaves out rows that the cut has emptied.
func (g *Grid) fill(m Marker, down int, rows, columns []level) {
	groups := map[[2]string]insight.Group{}
	for _, group := range m.in.Groups {
		groups[[2]string{group.Keys[down], group.Keys[1-down]}] = group
	}
	var shown []insight.Group
	var cells []*Cell
	for _, r := range rows {
		row := Row{Label: r.label, Cells: make([]*Cell, len(columns))}
		before := len(cells)
		for i, c := range columns {
			if group, ok := groups[[2]string{r.key, c.key}]; ok {
				row.Cells[i] = &Cell{Mark: m.Mark(group)}
				shown, cells = append(shown, group), append(cells, row.Cells[i])
			}
		}
		if len(cells) > before {
			g.Rows = append(g.Rows, row)
		}
	}
	var shade func(insight.Group) int
	g.Legend, shade = m.shading(shown)
	for i, cell := range cells {
		cell.Shade = shade(shown[i])
	}
}

// ValueWidth returns the length of the longest value in a cell.
func (g *Grid) ValueWidth() int {
	longest := 0
	for _, m := range g.marks() {
		longest = max(longest, len(m.Text))
	}
	return longest
}

// Holes reports whether some cell has no group.
func (g *Grid) Holes() bool { return len(g.marks()) < len(g.Rows)*len(g.Columns) }

func (g *Grid) marks() []*Mark {
	var marks []*Mark
	for _, row := range g.Rows {
		for _, cell := range row.Cells {
			if cell != nil {
				marks = append(marks, &cell.Mark)
			}
		}
	}
	return marks
}
