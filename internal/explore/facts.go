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

	// The orders of a table, as aria-sort has them.
	ascending, descending = "ascending", "descending"
)

type factsPage struct {
	heading
	Noun           string
	Heads          []head
	Rows           []factRow
	Span           string
	Previous, Next string
	CSV            string
}

// A head leads to the table sorted by its column.
type head struct {
	link
	Order   string // if it is sorted by this one
	Numeric bool
}

type factRow struct {
	link         // to the fact's own page
	Web   string // its address elsewhere, if it has one
	Cells []cell
}

type cell struct {
	Values  []link
	More    int
	Numeric bool
}

func (v *visit) table() (*analysis.Table, error) {
	t, err := v.within(v.slice, v.only).Table(v.ctx, v.Set)
	if err != nil {
		return nil, err
	}
	if v.Sort == "" && v.Measure != "" {
		v.Sort, v.Order = v.Measure, descending
	}
	if v.Sort == "" {
		return t, nil
	}
	c, err := column(v.set, v.Sort)
	if err != nil {
		return nil, err
	}
	values, err := t.Column(c)
	if err == nil {
		t.Sort(values, v.Order == descending)
	}
	return t, err
}

func (s *server) showFacts(v *visit) error {
	t, err := v.table()
	if err != nil {
		return err
	}
	number := max(1, v.Page)
	from := (number - 1) * pageRows
	to := min(from+pageRows, t.Len())
	if from >= t.Len() {
		return badRequest("There is no page %d: the table has %s.", number, human.Count((t.Len()+pageRows-1)/pageRows, "page", "pages"))
	}
	turn := func(number int, possible bool) string {
		other := v.view
		if other.Page = number; !possible {
			return ""
		}
		return other.At("/facts")
	}
	p := factsPage{
		Noun:     label.Capital(human.Line(v.set.Name.One)),
		Previous: turn(number-1, from > 0), Next: turn(number+1, to < t.Len()), CSV: v.At("/facts.csv"),
	}
	if t.Len() > pageRows {
		p.Span = human.Int(from+1) + "–" + human.Int(to) + " of " + human.Int(t.Len())
	}
	if p.heading, err = s.heading(v, v.only); err != nil {
		return err
	}
	if err := v.fill(&p, t, from, to); err != nil {
		return err
	}
	return v.show("facts", p)
}

// fill adds some rows to the page. A single fact gets all its attributes, with all their values.
func (v *visit) fill(p *factsPage, t *analysis.Table, from, to int) error {
	facts, err := t.Facts(from, to)
	if err != nil {
		return err
	}
	for _, fact := range facts {
		p.Rows = append(p.Rows, v.newFactRow(fact))
	}
	columns, values := tableColumns, 3
	if t.Len() == 1 {
		columns, values = 100, 50
	}
	for _, c := range v.tellingColumns(t) {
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
		p.Heads = append(p.Heads, v.newHead(col))
		for i := range p.Rows {
			p.Rows[i].Cells = append(p.Rows[i].Cells, newCell(col, from+i, values))
		}
	}
	return nil
}

// tellingColumns returns the attributes of the chart that led here, and then the
// others, the most telling first.
func (v *visit) tellingColumns(t *analysis.Table) []*attribute.Column {
	asked := with([]string{v.Measure}, v.By...)
	worth := func(c *attribute.Column) float64 {
		fixed := slices.ContainsFunc(v.slice, func(held condition) bool { return held.Attribute.ID() == c.ID() })
		share := float64(c.Support) / float64(v.set.Size())
		switch _, inverse := attribute.Inverse(c.Path[0]); {
		case fixed && t.Len() > 1:
			return 0
		case slices.Contains(asked, c.ID()):
			return 3
		case c.Derivation() != "" || c.Kind == attribute.Blanks || c.Neighbours > 0 && t.Len() == 1:
			return 0
		case c.Neighbours > 0:
			return share * v.set.Doubt(c).Factor / 4
		case inverse || c.Distinct < 2 || c.Classifies || c.Clerical || !slices.Contains(tellingRoles, c.Role):
			return share / 100
		case c.Kind == attribute.Booleans || len(c.Path) > 1:
			return share / 2
		case c.Role == attribute.Date || c.Role == attribute.CalendarYear:
			return 2 * share
		default:
			return share * (1 + v.set.Doubt(c).Factor)
		}
	}
	columns := slices.DeleteFunc(slices.Clone(v.set.Columns), func(c *attribute.Column) bool { return c.IsSelf() || worth(c) == 0 })
	slices.SortStableFunc(columns, func(a, b *attribute.Column) int { return cmp.Compare(worth(b), worth(a)) })
	return columns
}

var tellingRoles = []attribute.Role{attribute.Amount, attribute.CalendarYear, attribute.Date, attribute.Category, attribute.Reference}

func (v *visit) newHead(c *analysis.Column) head {
	h, by := head{link: link{Text: human.Line(c.Label)}, Numeric: c.Numeric}, v.view
	if c.Unit != "" {
		h.Text += " (" + human.Line(c.Unit) + ")"
	}
	if c.ID() == v.Sort {
		h.Order = cmp.Or(v.Order, ascending)
	}
	by.Sort, by.Order, by.Page = c.ID(), ascending, 0
	if h.Order == ascending || h.Order == "" && c.Numeric {
		by.Order = descending
	}
	h.To = by.At("/facts")
	return h
}

func (v *visit) newFactRow(fact analysis.Value) factRow {
	if fact.IRI == "" {
		return factRow{link: link{Text: "(nameless)"}}
	}
	own := v.here()
	own.Slice, own.Picked = with(v.Slice, spellCondition(attribute.Self, rdf.NewIRI(fact.IRI).String())), 0
	return factRow{link: link{Text: human.Line(fact.Text), To: own.At("/facts")}, Web: page.OnTheWeb(fact.IRI)}
}

func newCell(c *analysis.Column, row, most int) cell {
	values := c.AppendValues(nil, row)
	shown := cell{More: max(0, len(values)-most), Numeric: c.Numeric}
	for _, value := range values[:len(values)-shown.More] {
		text := human.Line(value.Text)
		if c.Numeric && c.Role == attribute.Amount {
			text = amount(value.Number)
		} else if c.Role == attribute.Date {
			text = strings.TrimSuffix(text, "T00:00:00Z") // how a day is often written
		}
		shown.Values = append(shown.Values, link{Text: text, To: page.OnTheWeb(value.IRI)})
	}
	return shown
}

// amount spells a stated number in full, but for the noise of arithmetic.
func amount(x float64) string {
	if x == math.Trunc(x) && math.Abs(x) < 1e15 {
		return human.Int(int64(x))
	}
	return strconv.FormatFloat(x, 'g', 14, 64)
}

func (s *server) sendFacts(v *visit) error {
	t, err := v.table()
	if err != nil {
		return err
	}
	title := v.set.Name.Many + " " + spell(v.slice)
	if v.set.Sampled {
		title = "sample of " + title
	}
	return v.download(title, ".csv", func(w io.Writer) error {
		_, err := export.CSV(v.ctx, w, t)
		return err
	})
}
