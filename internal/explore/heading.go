package explore

import (
	"cmp"
	"slices"
	"strings"

	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/label"
)

// A heading says which facts a page is about, how it came to them, and what else
// can be asked of them.
type heading struct {
	frame
	Trail []link
	Name  string
	Size  string
	About string
	// Only leads from each condition of the chart to the page without it.
	Only []link
	Tabs []link
	// Gaps name the data that could not be read.
	Gaps []string
}

// heading counts the facts under the conditions of the chart too, if counted has them.
func (s *server) heading(v *visit, counted []condition) (heading, error) {
	h := heading{Name: "What stands out in " + s.name(), Gaps: v.whole.Gaps()}
	if v.set != nil {
		h.Trail, h.Name = v.trail()
		var err error
		if h.Size, err = v.size(counted); err != nil {
			return h, err
		}
	}
	h.Tabs = v.tabs()
	for i, c := range counted {
		rest := v.view
		rest.Only, rest.Page = without(v.Only, v.Only[i]), 0
		h.Only = append(h.Only, link{Text: c.String(), To: rest.At(v.r.URL.Path)})
	}
	h.frame = s.frame(v, h.Name)
	return h, nil
}

// trail returns the steps that lead back, and the name of the last one.
func (v *visit) trail() (steps []link, name string) {
	back := v.home()
	if len(v.sets) > 1 {
		steps = append(steps, link{Text: "Everything", To: back.At("/")})
	}
	back.Set, name = v.Set, label.Capital(human.Line(v.set.Name.Title))
	before, picked := v.lastStep()
	if len(picked) == 0 {
		return steps, name
	}
	steps = append(steps, link{Text: name, To: back.At("/")})
	for i, c := range before {
		back.Slice = v.Slice[:i+1]
		steps = append(steps, link{Text: c.String(), To: back.At("/")})
	}
	return steps, label.Capital(spell(picked))
}

func spell(conditions []condition) string {
	texts := make([]string, len(conditions))
	for i, c := range conditions {
		texts[i] = c.String()
	}
	return strings.Join(texts, " · ")
}

// size says how many facts meet the conditions.
func (v *visit) size(counted []condition) (string, error) {
	part, err := v.within(v.slice, counted).Narrowed(v.set.FactSet)
	if err != nil {
		return "", err
	}
	name := v.set.Name
	text := human.Count(v.set.Total, name.One, name.Many)
	if v.set.Sampled {
		text = human.Int(v.set.Size()) + " in a sample of the " + text
	}
	if len(part.Slice) > 0 {
		text = human.Int(part.Size()) + " of the " + text
	}
	for _, c := range part.Slice[:len(v.whole.Slice)] { // of --slice, and so in no trail
		text += "; " + c.Column.Label + ": " + strings.Join(c.Labels, " or ")
	}
	return human.Line(text), nil
}

func (v *visit) tabs() []link {
	// The attributes of the chart that led here stay, to lead the table's columns.
	here := v.here()
	here.By, here.Measure, here.Function = v.By, v.Measure, v.Function
	// A chart by what was picked would have one bar.
	chart := here
	chart.By = slices.DeleteFunc(slices.Clone(v.By), func(id string) bool {
		return slices.ContainsFunc(v.slice, func(c condition) bool { return c.Attribute.ID() == id })
	})
	tab := func(text string, to view, path string) link { return link{text, to.At(path), path == v.r.URL.Path} }
	tabs := []link{tab("What stands out", here, "/")}
	if len(v.slice) > 0 {
		tabs = append(tabs, tab("How it differs", here, "/differences"))
	}
	if len(v.sets) == 0 {
		return nil
	}
	return append(tabs, tab("The "+human.Line(cmp.Or(v.set, v.sets[0]).Name.Many), here, "/facts"), tab("Make a chart", chart, "/chart"))
}
