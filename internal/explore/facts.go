package explore

import (
	"cmp"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spade/spade/internal/analysis"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/export"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/label"
	"github.com/spade/spade/internal/report/page"
	"github.com/spade/spade/rdf"
)

const (
	pageRows     = 50
	tableColumns = 8

	// The sort orders of a table, named as in aria-sort.
	ascending, descending = "ascending", "descending"
)

type factsPage struct {
	header
	Noun           string
	Heads          []columnHeader
	Rows           []factRow
	Span           string
	Previous, Next string
	CSV            string
}

// A columnHeader links to the table sorted by its column.
type columnHeader struct {
	link
	Order   string // empty unless the table is sorted by this column
	Numeric bool
}

type factRow struct {
	link         // to the fact's own page
	Web   string // its IRI, if a browser can open it
	Cells []cell
}

type cell struct {
	Values  []link
	More    int
	Numeric bool
}

// table returns the selected facts in the view's order: by default, by the measure, highest first.
func (req *request) table() (*analysis.FactTable, error) {
	t, err := req.within(req.slice, req.only).Table(req.ctx, req.Set)
	if err != nil {
		return nil, err
	}
	if req.Sort == "" && req.Measure != "" {
		req.Sort, req.Order = req.Measure, descending
	}
	if req.Sort == "" {
		return t, nil
	}
	c, err := column(req.set, req.Sort)
	if err != nil {
		return nil, err
	}
	values, err := t.Column(c)
	if err == nil {
		t.Sort(values, req.Order == descending)
	}
	return t, err
}

func (s *server) showFacts(req *request) error {
	t, err := req.table()
	if err != nil {
		return err
	}
	number := max(1, req.Page)
	from := (number - 1) * pageRows
	to := min(from+pageRows, t.Len())
	if from >= t.Len() {
		return badRequest("There is no page %d: the table has %s.", number, human.Count((t.Len()+pageRows-1)/pageRows, "page", "pages"))
	}
	p := factsPage{Noun: label.Capital(human.Line(req.set.Name.One)), CSV: req.At("/facts.csv")}
	other := req.view
	if other.Page = number - 1; from > 0 {
		p.Previous = other.At("/facts")
	}
	if other.Page = number + 1; to < t.Len() {
		p.Next = other.At("/facts")
	}
	if t.Len() > pageRows {
		p.Span = human.Int(from+1) + "–" + human.Int(to) + " of " + human.Int(t.Len())
	}
	if p.header, err = s.header(req, req.only); err != nil {
		return err
	}
	if err := req.fillRows(&p, t, from, to); err != nil {
		return err
	}
	return req.show("facts", p)
}

// fillRows adds a range of rows to p. A table of one fact shows far more attributes and values.
func (req *request) fillRows(p *factsPage, t *analysis.FactTable, from, to int) error {
	facts, err := t.Facts(from, to)
	if err != nil {
		return err
	}
	for _, fact := range facts {
		p.Rows = append(p.Rows, req.newFactRow(fact))
	}
	columns, values := tableColumns, 3
	if t.Len() == 1 {
		columns, values = 100, 50
	}
	for _, c := range req.columnsByRelevance(t) {
		if len(p.Heads) == columns {
			break
		}
		col, err := t.Column(c)
		if err != nil {
			return err
		}
		if t.Len() == 1 && len(col.AppendValues(nil, 0)) == 0 {
			continue
		}
		p.Heads = append(p.Heads, req.newColumnHeader(col))
		for i := range p.Rows {
			p.Rows[i].Cells = append(p.Rows[i].Cells, newCell(col, from+i, values))
		}
	}
	return nil
}

// columnsByRelevance returns the attributes of the chart that led here, and then the others,
// the most informative first.
func (req *request) columnsByRelevance(t *analysis.FactTable) []*attribute.Column {
	asked := with([]string{req.Measure}, req.By...)
	worth := func(c *attribute.Column) float64 {
		fixed := slices.ContainsFunc(req.slice, func(held condition) bool { return held.Attribute.ID() == c.ID() })
		share := float64(c.Support) / float64(req.set.Size())
		switch _, inverse := attribute.Inverse(c.Path[0]); {
		case fixed && t.Len() > 1:
			return 0
		case slices.Contains(asked, c.ID()):
			return 3
		case c.Derivation() != "" || c.Kind == attribute.Blanks || c.Neighbours > 0 && t.Len() == 1:
			return 0
		case c.Neighbours > 0:
			return share * req.set.Penalty(c).Factor / 4
		case inverse || c.Distinct < 2 || c.Classifies || c.Clerical || !slices.Contains(informativeRoles, c.Role):
			return share / 100
		case c.Kind == attribute.Booleans || len(c.Path) > 1:
			return share / 2
		case c.Role == attribute.Date || c.Role == attribute.CalendarYear:
			return 2 * share
		default:
			return share * (1 + req.set.Penalty(c).Factor)
		}
	}
	columns := slices.DeleteFunc(slices.Clone(req.set.Columns), func(c *attribute.Column) bool { return c.IsSelf() || worth(c) == 0 })
	slices.SortStableFunc(columns, func(a, b *attribute.Column) int { return cmp.Compare(worth(b), worth(a)) })
	return columns
}

var informativeRoles = []attribute.Role{attribute.Amount, attribute.CalendarYear, attribute.Date, attribute.Category, attribute.Reference}

func (req *request) newColumnHeader(c *analysis.Column) columnHeader {
	h, by := columnHeader{link: link{Text: human.Line(c.Label)}, Numeric: c.Numeric}, req.view
	if c.Unit != "" {
		h.Text += " (" + human.Line(c.Unit) + ")"
	}
	if c.ID() == req.Sort {
		h.Order = cmp.Or(req.Order, ascending)
	}
	by.Sort, by.Order, by.Page = c.ID(), ascending, 0
	if h.Order == ascending || h.Order == "" && c.Numeric {
		by.Order = descending
	}
	h.To = by.At("/facts")
	return h
}

func (req *request) newFactRow(fact analysis.Value) factRow {
	if fact.IRI == "" {
		return factRow{link: link{Text: "(nameless)"}}
	}
	own := req.selectionOnly()
	own.Slice, own.Picked = with(req.Slice, formatCondition(attribute.Self, rdf.NewIRI(fact.IRI).String())), 0
	return factRow{link: link{Text: human.Line(fact.Text), To: own.At("/facts")}, Web: page.OnTheWeb(fact.IRI)}
}

func newCell(c *analysis.Column, row, most int) cell {
	values := c.AppendValues(nil, row)
	shown := cell{More: max(0, len(values)-most), Numeric: c.Numeric}
	for _, value := range values[:len(values)-shown.More] {
		text := human.Line(value.Text)
		if c.Numeric && c.Role == attribute.Amount {
			text = formatAmount(value.Number)
		} else if c.Role == attribute.Date {
			text = strings.TrimSuffix(text, "T00:00:00Z") // graphs often write a day as its midnight
		}
		shown.Values = append(shown.Values, link{Text: text, To: page.OnTheWeb(value.IRI)})
	}
	return shown
}

// formatAmount writes a number in full. Fourteen digits hide floating-point noise.
func formatAmount(x float64) string {
	if x == math.Trunc(x) && math.Abs(x) < 1e15 {
		return human.Int(int64(x))
	}
	return strconv.FormatFloat(x, 'g', 14, 64)
}

func (s *server) sendFacts(req *request) error {
	t, err := req.table()
	if err != nil {
		return err
	}
	title := req.set.Name.Many + " " + describeConditions(req.slice)
	if req.set.Sampled {
		title = "sample of " + title
	}
	return req.download(title, ".csv", func(w io.Writer) error {
		_, err := export.CSV(req.ctx, w, t)
		return err
	})
}
