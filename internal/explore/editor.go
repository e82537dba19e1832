package explore

import (
	"cmp"
	"slices"

	"github.com/spade/spade/cube"
	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/model"
)

var functions = group{Options: []option{
	{Value: string(insight.Avg), Text: "average"},
	{Value: string(insight.Sum), Text: "total"},
	{Value: string(insight.Max), Text: "highest"},
	{Value: string(insight.Min), Text: "lowest"},
	{Value: string(insight.Count), Text: "number of values"},
}}

// An editor has the lists that make a chart.
type editor struct {
	Keep  view
	Menus []menu
}

func (v *visit) editor() editor {
	count := none("number of " + v.set.Name.Many)
	e := editor{v.here(), []menu{newMenu("measure", "Show", v.Measure, append([]group{count}, v.advise(v.asMeasure)...)...)}}
	if v.Measure != "" {
		e.Menus = append(e.Menus, newMenu("func", "As", string(v.function()), functions))
	}
	dimensions := v.advise(v.asDimension)
	for i, id := range with(v.By, "")[:min(len(v.By)+1, cube.MaxDimensions)] {
		if i == 0 {
			e.Menus = append(e.Menus, newMenu("by", "By", id, dimensions...))
		} else {
			e.Menus = append(e.Menus, newMenu("by", "And by", id, append([]group{none("nothing else")}, dimensions...)...))
		}
	}
	return e
}

// advise sorts the attributes that can serve into the good and the poor choices,
// and gives the reason for each of the poor.
func (v *visit) advise(fitness func(*attribute.Column) (possible bool, poor string)) []group {
	own, linked, bad := group{Heading: "Their own"}, group{Heading: "Of what they link to"}, group{Heading: "Poor choices, and why"}
	for _, c := range v.set.Columns {
		o := option{Value: c.ID(), Text: c.Label}
		if c.IsSelf() {
			o.Text = "each " + v.set.Name.One
		}
		switch possible, poor := fitness(c); {
		case !possible && o.Value != v.Measure && !slices.Contains(v.By, o.Value):
		case poor != "":
			o.Text += " — " + poor
			bad.Options = append(bad.Options, o)
		case c.Neighbours > 0:
			linked.Options = append(linked.Options, o)
		default:
			own.Options = append(own.Options, o)
		}
	}
	return []group{sorted(own), sorted(linked), sorted(bad)}
}

func (v *visit) asDimension(c *attribute.Column) (possible bool, poor string) {
	return c.Kind != attribute.Blanks && c.Support > 0, cmp.Or(c.NotDimension, v.doubt(c))
}

func (v *visit) asMeasure(c *attribute.Column) (possible bool, poor string) {
	numbers := c.Kind == attribute.Numbers && (c.Derivation() == "" || c.Derivation() == attribute.Year)
	return c.Measure != nil || numbers && c.Support > 0, cmp.Or(c.NotMeasure, v.doubt(c))
}

// doubt gives the model's reason to distrust an attribute, if that is a grave one.
func (v *visit) doubt(c *attribute.Column) string {
	const grave, rare = 0.35, 0.25
	if mark := v.set.Doubt(c); mark.Factor > 0 && mark.Factor <= grave {
		return mark.Reason
	}
	if share := float64(c.Support) / float64(v.set.Size()); share < rare {
		return "only " + human.Percent(share) + " have it"
	}
	return ""
}

// firstDimension returns what to group by until the user says, or nil: the
// plainest attribute that the slice has not fixed.
func (v *visit) firstDimension() (best *attribute.Column) {
	most := 0.0
	for _, c := range v.set.Columns {
		fixed := slices.ContainsFunc(v.slice, func(held condition) bool { return attribute.Related(held.Attribute, c.Attribute) })
		weight := (v.set.Doubt(c).Factor + 0.01) * float64(c.Support)
		if !model.IsTime(c) && (c.Distinct > chartRows || !model.IsNominal(c)) {
			weight /= 4
		}
		if c.Dimension != nil && !c.IsSelf() && !fixed && weight > most {
			best, most = c, weight
		}
	}
	return best
}
