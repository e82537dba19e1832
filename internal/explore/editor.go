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

var functions = optionGroup{Options: []option{
	{Value: string(insight.Avg), Text: "average"},
	{Value: string(insight.Sum), Text: "total"},
	{Value: string(insight.Max), Text: "highest"},
	{Value: string(insight.Min), Text: "lowest"},
	{Value: string(insight.Count), Text: "number of values"},
}}

// editor returns the menus that define a chart.
func (req *request) editor() []menu {
	count := emptyOption("number of " + req.set.Name.Many)
	menus := []menu{newMenu("measure", "Show", req.Measure, append([]optionGroup{count}, req.attributeOptions(req.asMeasure)...)...)}
	if req.Measure != "" {
		menus = append(menus, newMenu("func", "As", string(req.function()), functions))
	}
	dimensions := req.attributeOptions(req.asDimension)
	for i, id := range with(req.By, "")[:min(len(req.By)+1, cube.MaxDimensions)] {
		if i == 0 {
			menus = append(menus, newMenu("by", "By", id, dimensions...))
		} else {
			menus = append(menus, newMenu("by", "And by", id, append([]optionGroup{emptyOption("nothing else")}, dimensions...)...))
		}
	}
	return menus
}

// attributeOptions groups the possible attributes into good and poor choices, and gives the
// reason for each poor one.
func (req *request) attributeOptions(fitness func(*attribute.Column) (possible bool, poor string)) []optionGroup {
	own, linked, bad := optionGroup{Heading: "Their own"}, optionGroup{Heading: "Of what they link to"}, optionGroup{Heading: "Poor choices, and why"}
	for _, c := range req.set.Columns {
		o := option{Value: c.ID(), Text: c.Label}
		if c.IsSelf() {
			o.Text = "each " + req.set.Name.One
		}
		switch possible, poor := fitness(c); {
		case !possible && o.Value != req.Measure && !slices.Contains(req.By, o.Value):
		case poor != "":
			o.Text += " — " + poor
			bad.Options = append(bad.Options, o)
		case c.Neighbours > 0:
			linked.Options = append(linked.Options, o)
		default:
			own.Options = append(own.Options, o)
		}
	}
	return []optionGroup{sortedByText(own), sortedByText(linked), sortedByText(bad)}
}

func (req *request) asDimension(c *attribute.Column) (possible bool, poor string) {
	return c.Kind != attribute.Blanks && c.Support > 0, cmp.Or(c.NotDimension, req.drawback(c))
}

func (req *request) asMeasure(c *attribute.Column) (possible bool, poor string) {
	numbers := c.Kind == attribute.Numbers && (c.Derivation() == "" || c.Derivation() == attribute.Year)
	return c.Measure != nil || numbers && c.Support > 0, cmp.Or(c.NotMeasure, req.drawback(c))
}

// drawback says why an attribute is a poor choice: the model gives it a very low weight, or
// few facts have it. It is empty for a good one.
func (req *request) drawback(c *attribute.Column) string {
	const grave, rare = 0.35, 0.25
	if mark := req.set.Penalty(c); mark.Factor > 0 && mark.Factor <= grave {
		return mark.Reason
	}
	if share := float64(c.Support) / float64(req.set.Size()); share < rare {
		return "only " + human.Percent(share) + " have it"
	}
	return ""
}

// defaultDimension returns what to group by until the user chooses, or nil. It prefers an
// attribute that the model trusts, that many facts have and that fits in a chart.
func (req *request) defaultDimension() (best *attribute.Column) {
	most := 0.0
	for _, c := range req.set.Columns {
		fixed := slices.ContainsFunc(req.slice, func(held condition) bool { return attribute.Related(held.Attribute, c.Attribute) })
		weight := (req.set.Penalty(c).Factor + 0.01) * float64(c.Support)
		if !attribute.IsTime(c) && (c.Distinct > chartRows || !model.IsNominal(c)) {
			weight /= 4
		}
		if c.Dimension != nil && !c.IsSelf() && !fixed && weight > most {
			best, most = c, weight
		}
	}
	return best
}
