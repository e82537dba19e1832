package explore

import (
	"cmp"
	"slices"
	"strings"

	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/label"
)

// A header is the top of a page about facts: their name and number, breadcrumbs, and tabs.
type header struct {
	layout
	Breadcrumbs []link
	Name        string
	Size        string
	About       string
	// Only links each condition of the chart to the page without it.
	Only []link
	Tabs []link
	// Gaps name the data that could not be read.
	Gaps []string
}

// header counts the facts of the slice that also meet the conditions in counted.
func (s *server) header(req *request, counted []condition) (header, error) {
	h := header{Name: "What stands out in " + s.name(), Gaps: req.whole.Gaps()}
	if req.set != nil {
		h.Breadcrumbs, h.Name = req.breadcrumbs()
		var err error
		if h.Size, err = req.size(counted); err != nil {
			return h, err
		}
	}
	h.Tabs = req.tabs()
	for i, c := range counted {
		rest := req.view
		rest.Only, rest.Page = without(req.Only, req.Only[i]), 0
		h.Only = append(h.Only, link{Text: c.String(), To: rest.At(req.http.URL.Path)})
	}
	h.layout = s.layout(req, h.Name)
	return h, nil
}

// breadcrumbs returns a link for each earlier step of the slice, and the name of the last step.
func (req *request) breadcrumbs() (steps []link, name string) {
	back := req.choicesOnly()
	if len(req.sets) > 1 {
		steps = append(steps, link{Text: "Everything", To: back.At("/")})
	}
	back.Set, name = req.Set, label.Capital(human.Line(req.set.Name.Title))
	before, picked := req.lastStep()
	if len(picked) == 0 {
		return steps, name
	}
	steps = append(steps, link{Text: name, To: back.At("/")})
	for i, c := range before {
		back.Slice = req.Slice[:i+1]
		steps = append(steps, link{Text: c.String(), To: back.At("/")})
	}
	return steps, label.Capital(describeConditions(picked))
}

func describeConditions(conditions []condition) string {
	texts := make([]string, len(conditions))
	for i, c := range conditions {
		texts[i] = c.String()
	}
	return strings.Join(texts, " · ")
}

// size says how many facts meet the conditions.
func (req *request) size(counted []condition) (string, error) {
	part, err := req.within(req.slice, counted).Narrowed(req.set.FactSet)
	if err != nil {
		return "", err
	}
	name := req.set.Name
	text := human.Count(req.set.Total, name.One, name.Many)
	if req.set.Sampled {
		text = human.Int(req.set.Size()) + " in a sample of the " + text
	}
	if len(part.Slice) > 0 {
		text = human.Int(part.Size()) + " of the " + text
	}
	for _, c := range part.Slice[:len(req.whole.Slice)] { // those of --slice have no breadcrumb
		text += "; " + c.Column.Label + ": " + strings.Join(c.Labels, " or ")
	}
	return human.Line(text), nil
}

func (req *request) tabs() []link {
	// Keep the attributes of the chart that led here: they are the table's first columns.
	here := req.selectionOnly()
	here.By, here.Measure, here.Function = req.By, req.Measure, req.Function
	// Grouping by an attribute of the slice would give a single bar.
	chart := here
	chart.By = slices.DeleteFunc(slices.Clone(req.By), func(id string) bool {
		return slices.ContainsFunc(req.slice, func(c condition) bool { return c.Attribute.ID() == id })
	})
	tab := func(text string, to view, path string) link {
		return link{text, to.At(path), path == req.http.URL.Path}
	}
	tabs := []link{tab("What stands out", here, "/")}
	if len(req.slice) > 0 {
		tabs = append(tabs, tab("How it differs", here, "/differences"))
	}
	if len(req.sets) == 0 {
		return nil
	}
	return append(tabs, tab("The "+human.Line(cmp.Or(req.set, req.sets[0]).Name.Many), here, "/facts"), tab("Make a chart", chart, "/chart"))
}
