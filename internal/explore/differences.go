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
	heading
	// These names the picked facts, and Lead says who the rest are.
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

func (s *server) showDifferences(v *visit) (err error) {
	before, picked := v.lastStep()
	if len(picked) == 0 {
		return badRequest("A comparison needs a slice. Click a bar, a cell or a point of a chart first.")
	}
	o, err := v.steering()
	if err != nil {
		return err
	}
	c, err := v.within(before, v.only).Compare(v.ctx, v.set, requests(picked), o.Exclude)
	if err != nil {
		return err
	}
	p := differencesPage{These: spell(picked), Lead: v.sides(c.Facts, before), Few: c.Facts[0] < analysis.FewFacts}
	if p.heading, err = s.heading(v, v.only); err != nil {
		return err
	}
	for _, d := range c.Differences {
		p.Differences = append(p.Differences, v.newDifference(d))
	}
	return v.show("differences", p)
}

func (v *visit) sides(facts analysis.Pair[int], before []condition) string {
	name := v.set.Name
	text := human.Count(facts[0], name.One, name.Many) + " against " + human.Count(facts[1], "other", "others")
	if len(before) > 0 {
		text += ", all with " + spell(before)
	}
	if v.set.Sampled {
		text += ", within the sample"
	}
	return human.Line(text) + "."
}

func (v *visit) newDifference(d analysis.Difference) difference {
	id := d.Attribute.ID()
	// Its chart shows the picked facts beside their peers.
	before, picked := v.lastStep()
	chart := v.here()
	chart.Slice, chart.Picked, chart.By = v.Slice[:len(before)], 0, []string{picked[0].Attribute.ID()}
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
	negative := false // which no length shows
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
			deeper := v.here()
			deeper.Only = slices.DeleteFunc(slices.Clone(v.Only), func(held string) bool { return strings.HasPrefix(held, id+"=") })
			deeper.Slice, deeper.Picked = with(v.Slice, spellCondition(id, row.Key.String())), 0
			pair.To = deeper.At("/")
		}
		shown.Bars = append(shown.Bars, pair)
	}
	return shown
}
