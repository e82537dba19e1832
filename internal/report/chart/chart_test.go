package chart_test

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"pgregory.net/rapid"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/report/chart"
	"github.com/spade/spade/internal/report/reporttest"
)

var size = chart.Size{Rows: 8, Columns: 8, Series: 5}

// drawn lists a chart's marks and every position in it.
func drawn(c chart.Chart) (marks []chart.Mark, positions []float64) {
	switch {
	case c.Bars != nil:
		for _, row := range c.Bars.Rows {
			marks, positions = append(marks, row.Mark), append(positions, row.At)
		}
	case c.Lines != nil:
		for _, s := range c.Lines.Series {
			for _, p := range s.Points {
				if positions = append(positions, p.X, p.Y); p.Facts > 0 || p.Value != 0 {
					marks = append(marks, p.Mark)
				}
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
		c := chart.New(&in, chart.Size{
			Rows: rapid.IntRange(1, 15).Draw(t, "rows"), Columns: rapid.IntRange(0, 10).Draw(t, "columns"),
			Series: rapid.IntRange(0, 5).Draw(t, "series"),
		})
		marks, positions := drawn(c)
		if cut := len(marks) < len(in.Groups); cut != (c.Cut != "") {
			t.Fatalf("%d of %d groups are drawn, and the note is %q", len(marks), len(in.Groups), c.Cut)
		}
		for _, g := range in.Groups {
			want := chart.NewMarker(&in).Mark(g)
			if c.Lines != nil && c.Lines.Shares {
				want.Value /= float64(g.Base)
			}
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

func fixture(t *testing.T, title string) *insight.Insight {
	t.Helper()
	for _, in := range slices.Concat(reporttest.Result().Insights, reporttest.Findings().Insights) {
		if in.Title == title {
			return &in
		}
	}
	t.Fatalf("no insight is called %q", title)
	return nil
}

func layOut(t *testing.T, title string) chart.Chart {
	t.Helper()
	return chart.New(fixture(t, title), size)
}

func TestTinyGroupsDoNotTopAChartOfAverages(t *testing.T) {
	for _, form := range []insight.Chart{insight.Bars, insight.Ranking} {
		in := fixture(t, "Average tonnage of ships by home port")
		in.Chart = form
		if top := chart.New(in, size).Bars.Rows[0]; !top.StandsOut || top.At != 1 {
			t.Errorf("%s are topped by %+v", form, top)
		}
	}
	c := layOut(t, "Average tonnage of ships by home port")
	if want := "The highest value is not shown: 42,000 for Rotterdam (1 fact)."; !strings.HasSuffix(c.Cut, want) {
		t.Errorf("the note is %q, want it to end %q", c.Cut, want)
	}
}

func TestARankingSkipsNoGroup(t *testing.T) {
	for name, test := range map[string]struct {
		limit  int
		marked []int
		want   []int // the groups drawn; -1 is a break
		note   string
	}{
		"a cut list":       {40, []int{0}, []int{0, 1, 2, 3}, "Shows the top 4 groups."},
		"a mark close by":  {0, []int{4}, []int{0, 1, 2, 3, 4}, "Shows the top 5 of 40 groups."},
		"a mark far down":  {0, []int{0, 39}, []int{0, 1, 2, 3, -1, 39}, "Shows the top 4 of 40 groups, and what stands out further down."},
		"about the lowest": {0, []int{39}, []int{39, 38, 37, 36}, "Shows the lowest 4 of 40 groups."},
	} {
		in := fixture(t, "Ships by tonnage")
		in.Limit = test.limit
		for i := range in.Groups {
			in.Groups[i].StandsOut = slices.Contains(test.marked, i)
		}
		c := chart.New(in, chart.Size{Rows: 4})
		var got []int
		for _, row := range c.Bars.Rows {
			if row.Break {
				got = append(got, -1)
			}
			got = append(got, slices.IndexFunc(in.Groups, func(g insight.Group) bool { return g.Value == row.Value }))
		}
		if !slices.Equal(got, test.want) || c.Cut != test.note || c.Thin || c.Facts {
			t.Errorf("%s: groups %v with %+v, want %v with the note %q and no word on facts", name, got, c, test.want, test.note)
		}
	}
}

// breaks lists the periods at which a line starts anew.
func breaks(l *chart.Lines) (periods []string) {
	for _, p := range l.Series[0].Points[1:] {
		if !p.Joined {
			periods = append(periods, l.Periods[p.Period])
		}
	}
	return periods
}

func TestALineKeepsItsHolesAndDropsAStrayYear(t *testing.T) {
	c := layOut(t, "Number of voyages by year")
	if diff := cmp.Diff([]string{"1960", "1962"}, breaks(c.Lines)); diff != "" {
		t.Error(diff)
	}
	if want := "Shows 1950 to 2010. Outside that: 197 (1 fact)."; c.Cut != want {
		t.Errorf("the note is %q, want %q", c.Cut, want)
	}
}

func TestIrregularYearsAreJoinedAndPlacedByTime(t *testing.T) {
	l := layOut(t, "Average tonnage of ships by year built").Lines
	p := l.Series[0].Points // 1930, 1934, 1938, 1950
	if ratio := (p[3].X - p[2].X) / (p[1].X - p[0].X); breaks(l) != nil || math.Abs(ratio-3) > 1e-9 {
		t.Errorf("the line breaks at %v, and twelve years are %v times four", breaks(l), ratio)
	}
	if !l.Truncated {
		t.Errorf("the axis %v is not known to miss zero", l.Ticks)
	}
}

func TestDaysAreLabelledByMonth(t *testing.T) {
	in := &insight.Insight{Function: insight.Count, Dimensions: []insight.Dimension{{Scale: insight.Period}}}
	for i := range 400 {
		day := time.Date(2023, time.February, 10+i, 0, 0, 0, 0, time.UTC).Format(time.DateOnly)
		in.Groups = append(in.Groups, insight.Group{Keys: []string{`"` + day + `"`}, Labels: []string{day}, Value: 1, Facts: 1})
	}
	var got []string
	for _, tick := range chart.New(in, size).Lines.Times {
		got = append(got, tick.Text)
	}
	if diff := cmp.Diff([]string{"Apr 2023", "Jul 2023", "Oct 2023", "Jan 2024"}, got); diff != "" {
		t.Error(diff)
	}
}

func TestAnIncompletePeriodIsApart(t *testing.T) {
	s := layOut(t, "Number of ships by month built").Lines.Series[0]
	if last := len(s.Points) - 1; !s.Solid(last-1) || s.Solid(last) || !s.Points[last].Joined {
		t.Errorf("the line ends in %+v", s.Points[last-1:])
	}
}

func TestSharesHaveZerosAndNoTinyBases(t *testing.T) {
	c := layOut(t, "Share of ships by decade built and kind")
	var got []string
	for _, p := range c.Lines.Series[0].Points[:5] {
		got = append(got, strings.Join(p.Labels, " ")+" "+p.Text)
	}
	want := []string{"1920 Container ship 0%", "1930 Container ship 0%", "1940 Container ship 0%", "1950 Container ship 0%", "1960 Container ship 12%"}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
	if want := "Leaves out 2 periods with fewer than 10 facts."; c.Cut != want || c.Lines.Scale.Max > 0.5 {
		t.Errorf("the scale is %v and the note %q, want %q", c.Lines.Scale, c.Cut, want)
	}
}

func TestLinesAreThoseThatStandOutAndTheLargest(t *testing.T) {
	in := fixture(t, "Berths by year and home port")
	for i, g := range in.Groups {
		if g.Labels[1] == "Tema" {
			in.Groups[i].Value *= 100
		}
	}
	c := chart.New(in, size)
	var got []string
	for _, s := range c.Lines.Series {
		got = append(got, strings.Fields(s.Label)[0])
	}
	if diff := cmp.Diff([]string{"Port", "Rotterdam", "横浜港", "Valparaíso", "Piraeus"}, got); diff != "" {
		t.Error(diff)
	}
	if want := "Shows 5 of 16 series, without 1 far above these."; c.Cut != want {
		t.Errorf("the note is %q, want %q", c.Cut, want)
	}
}

func TestTimeIsNeverAHeatMap(t *testing.T) {
	for _, form := range []insight.Chart{"", insight.Grid} {
		in := fixture(t, "Number of ships by kind and year built")
		in.Chart = form
		if l := chart.New(in, size).Lines; l == nil || l.Across != "year built" {
			t.Errorf("asked for %q, the lines are %+v", form, l)
		}
	}
}

func TestCountsAreShadedByAssociation(t *testing.T) {
	var marked, largest chart.Cell
	for _, row := range layOut(t, "Number of ships by home port and kind").Grid.Rows {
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

func TestAMissingCellIsNotAZero(t *testing.T) {
	g := layOut(t, "Number of ships by home port and kind").Grid
	if cell := g.Rows[0].Cells[slices.Index(g.Columns, "Trawler")]; cell != nil || !g.Holes() {
		t.Errorf("%s has the trawlers %+v, want a hole", g.Rows[0].Label, cell)
	}
}

func TestBarsAreInProportion(t *testing.T) {
	bars := layOut(t, "Total profit of ships by number of masts").Bars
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
	for _, row := range chart.New(&in, size).Bars.Rows {
		breaks = append(breaks, row.Break)
	}
	if diff := cmp.Diff([]bool{false, false, true}, breaks); diff != "" {
		t.Error(diff)
	}
}
