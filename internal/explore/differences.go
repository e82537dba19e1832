package explore

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/analysis"
	"github.com/spade/spade/internal/human"
)

type differencesPage struct {
	header
	// These names the picked facts. Lead counts them and the rest.
	These, Lead string
	Differences []difference
	Few         bool
}

type difference struct {
	analysis.Difference
	Bars  []barPair
	Chart string
}

// A barPair shows one figure for the picked facts and for the rest.
type barPair struct {
	link
	Own, Rest bar
}

type bar struct{ Text, Length string }

func (s *server) showDifferences(req *request) (err error) {
	before, picked := req.lastStep()
	if len(picked) == 0 {
		return badRequest("A comparison needs a slice. Click a bar, a cell or a point of a chart first.")
	}
	o, err := req.searchOptions()
	if err != nil {
		return err
	}
	c, err := req.within(before, req.only).Compare(req.ctx, req.set, sliceRequests(picked), o.Exclude)
	if err != nil {
		return err
	}
	p := differencesPage{These: describeConditions(picked), Lead: req.sides(c.Facts, before), Few: c.Facts[0] < analysis.FewFacts}
	if p.header, err = s.header(req, req.only); err != nil {
		return err
	}
	for _, d := range c.Differences {
		p.Differences = append(p.Differences, req.newDifference(d))
	}
	return req.show("differences", p)
}

// sides counts the facts on both sides of a comparison.
func (req *request) sides(facts analysis.Pair[int], before []condition) string {
	name := req.set.Name
	text := human.Count(facts[0], name.One, name.Many) + " against " + human.Count(facts[1], "other", "others")
	if len(before) > 0 {
		text += ", all with " + describeConditions(before)
	}
	if req.set.Sampled {
		text += ", within the sample"
	}
	return human.Line(text) + "."
}

func (req *request) newDifference(d analysis.Difference) difference {
	id := d.Attribute.ID()
	// The linked chart shows the picked facts beside the rest.
	before, picked := req.lastStep()
	chart := req.selectionOnly()
	chart.Slice, chart.Picked, chart.By = req.Slice[:len(before)], 0, []string{picked[0].Attribute.ID()}
	switch {
	case d.Of != nil:
		chart.By, chart.Measure, chart.Function = append(chart.By, id), d.Of.ID(), string(insight.Sum)
	case d.Medians:
		chart.Measure = id
	default:
		chart.By = append(chart.By, id)
	}
	shown := difference{Difference: d}
	if (d.Medians || d.Rows[0].Key != nil) && !picked[0].Attribute.IsSelf() {
		shown.Chart = chart.At("/chart")
	}

	var longest float64
	negative := false // a bar cannot show a negative value
	for _, row := range d.Rows {
		longest, negative = max(longest, row.Figures[0], row.Figures[1]), negative || min(row.Figures[0], row.Figures[1]) < 0
	}
	newBar := func(x float64) bar {
		b := bar{Text: human.Percent(x)}
		if d.Medians {
			b.Text = human.Number(x)
		}
		if x > 0 && !negative {
			b.Length = fmt.Sprint(math.Round(1000*x/longest)/10, "%")
		}
		return b
	}
	for _, row := range d.Rows {
		pair := barPair{link{Text: human.Line(row.Label)}, newBar(row.Figures[0]), newBar(row.Figures[1])}
		if row.Key != nil && row.Figures[0] > 0 {
			deeper := req.selectionOnly()
			deeper.Only = slices.DeleteFunc(slices.Clone(req.Only), func(held string) bool { return strings.HasPrefix(held, id+"=") })
			deeper.Slice, deeper.Picked = with(req.Slice, formatCondition(id, row.Key.String())), 0
			pair.To = deeper.At("/")
		}
		shown.Bars = append(shown.Bars, pair)
	}
	return shown
}
