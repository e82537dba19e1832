package chart_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"pgregory.net/rapid"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/report/chart"
	"github.com/spade/spade/internal/report/reporttest"
)

var room = chart.Room{Rows: 8, Columns: 8, Steps: 100, MinSeries: 5}

// drawn lists a chart's marks and every position in it.
func drawn(c chart.Chart) (marks []chart.Mark, positions []float64) {
	switch {
	case c.Bars != nil:
		for _, row := range c.Bars.Rows {
			marks, positions = append(marks, row.Mark), append(positions, row.At)
		}
	case c.Series != nil:
		for _, p := range c.Series.Points {
			if p.Mark != nil {
				marks, positions = append(marks, *p.Mark), append(positions, p.At)
			}
		}
	case c.Grid != nil:
		for _, row := range c.Grid.Rows {
			for _, cell := range row.Cells {
				if cell != nil {
					marks = append(marks, cell.Mark)
				}
			}
		}
	}
	return marks, positions
}

func TestAChartIsTrueToItsGroups(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		in := reporttest.Insights().Draw(t, "insight")
		c := chart.New(&in, chart.Room{
			Rows: rapid.IntRange(1, 15).Draw(t, "rows"), Columns: rapid.IntRange(0, 10).Draw(t, "columns"),
			Steps: rapid.IntRange(0, 200).Draw(t, "steps"), MinSeries: 2,
		})
		marks, positions := drawn(c)
		if cut := len(marks) < len(in.Groups); cut != (c.Cut != "") {
			t.Fatalf("%d of %d groups are drawn, and the note is %q", len(marks), len(in.Groups), c.Cut)
		}
		for _, g := range in.Groups {
			want := chart.NewMark(&in, g)
			if i := slices.IndexFunc(marks, func(m chart.Mark) bool { return cmp.Equal(m, want, cmpopts.IgnoreFields(m, "Text")) }); i >= 0 {
				marks = slices.Delete(marks, i, i+1)
			} else if g.StandsOut {
				t.Fatalf("%v stands out and is not drawn", g.Labels)
			}
		}
		if len(marks) > 0 {
			t.Fatalf("%v is drawn and is no group", marks[0])
		}
		if slices.ContainsFunc(positions, func(at float64) bool { return math.IsNaN(at) || at < 0 || at > 1 }) {
			t.Fatalf("positions %v leave the chart", positions)
		}
	})
}

func fixture(t *testing.T, title string) chart.Chart {
	t.Helper()
	for _, in := range reporttest.Result().Insights {
		if in.Title == title {
			return chart.New(&in, room)
		}
	}
	t.Fatalf("no insight is called %q", title)
	return chart.Chart{}
}

func TestTinyGroupsDoNotTopAChartOfAverages(t *testing.T) {
	c := fixture(t, "Average tonnage of ships by home port")
	for _, row := range c.Bars.Rows {
		if row.Facts < 200 {
			t.Errorf("%v is drawn with %d facts", row.Labels, row.Facts)
		}
	}
	if want := "The highest value is not shown: 42,000 for Rotterdam (1 fact)."; !strings.HasSuffix(c.Cut, want) {
		t.Errorf("the note is %q, want it to end %q", c.Cut, want)
	}
}

func TestASeriesKeepsItsHolesAndDropsAStrayYear(t *testing.T) {
	c := fixture(t, "Number of voyages by year")
	var holes []string
	for _, p := range c.Series.Points {
		if p.Mark == nil {
			holes = append(holes, p.Label)
		}
	}
	if diff := cmp.Diff([]string{"1956", "1957", "1958", "1959", "1961"}, holes); diff != "" {
		t.Error(diff)
	}
	if want := "Shows 1950 to 2010. Outside that: 197 (1)."; c.Cut != want {
		t.Errorf("the note is %q, want %q", c.Cut, want)
	}
}

func TestCountsAreShadedByAssociation(t *testing.T) {
	var marked, largest chart.Cell
	for _, row := range fixture(t, "Number of ships by home port and kind").Grid.Rows {
		for _, cell := range row.Cells {
			if cell != nil && cell.StandsOut {
				marked = *cell
			}
			if cell != nil && cell.Value > largest.Value {
				largest = *cell
			}
		}
	}
	if marked.Value >= largest.Value || marked.Shade <= largest.Shade {
		t.Errorf("the surprising cell %+v should be smaller and darker than the largest, %+v", marked, largest)
	}
}

func TestCountsOverTimeAreShadedByShare(t *testing.T) {
	g := fixture(t, "Number of ships by kind and year built").Grid
	row := g.Rows[slices.IndexFunc(g.Rows, func(r chart.Row) bool { return r.Label == "Container ship" })]
	peak, last := row.Cells[1982-1960], row.Cells[len(row.Cells)-1]
	if !peak.StandsOut || peak.Shade < chart.MaxShade/2 || last.Shade != 0 {
		t.Errorf("the marked row runs from %+v to %+v, want at least the middle shade and the palest", peak, last)
	}
}

func TestAMissingCellIsNotAZero(t *testing.T) {
	g := fixture(t, "Average tonnage of ships by decade built and kind").Grid
	cells := g.Rows[0].Cells
	if g.Columns[1].Label != "1940" || cells[0] == nil || cells[0].Text != "0" || cells[1] != nil {
		t.Errorf("columns %v start with %v and %v, want a zero and a hole", g.Columns, cells[0], cells[1])
	}
}

func TestBarsAreInProportion(t *testing.T) {
	bars := fixture(t, "Total profit of ships by number of masts").Bars
	perUnit := (bars.Rows[0].At - bars.Zero) / bars.Rows[0].Value
	for _, row := range bars.Rows {
		if got, want := row.At-bars.Zero, row.Value*perUnit; math.Abs(got-want) > 1e-12 {
			t.Errorf("the bar of %v is %v long, want %v", row.Value, got, want)
		}
	}
}

func TestBarsBreakWhereYearsAreMissing(t *testing.T) {
	in := reporttest.Result().Insights[1]
	in.Groups = []insight.Group{in.Groups[5], in.Groups[6], in.Groups[7]} // 1954, 1955, 1960
	var breaks []bool
	for _, row := range chart.New(&in, room).Bars.Rows {
		breaks = append(breaks, row.Break)
	}
	if diff := cmp.Diff([]bool{false, false, true}, breaks); diff != "" {
		t.Error(diff)
	}
}
