package report

import (
	"cmp"
	"fmt"
	"html/template"
	"io"
	"math"
	"strconv"
	"strings"
	"sync"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/report/caption"
)

// diffRows is how many groups or terms a list in a diff shows. JSON has all.
const diffRows = 12

// DiffText writes what changed between two runs for a terminal.
func DiffText(w io.Writer, d *insight.Diff, t Terminal) error {
	s := newScreen(t)
	s.paragraph("", human.Line(d.Endpoint), bold)
	s.paragraph("", diffSpan(d), faint)
	for _, warning := range d.Warnings {
		s.paragraph(s.paint("Note  ", caution), human.Line(warning), plain)
	}
	for _, e := range termChanges(d) {
		s.blank()
		s.paragraph(s.paint(e.Term+": ", bold), e.Text, plain)
	}
	for _, c := range d.Changes {
		s.blank()
		s.paragraph(s.paint(fmt.Sprintf("%-9s", c.Kind), accent), human.Line(changeName(c)), bold)
		s.margin = 9
		s.paragraph("", human.Line(c.Note+" "+c.Finding), plain)
		for _, r := range changeRows(c) {
			s.paragraph("  ", r.String(), plain)
		}
		s.paragraph("  ", andMore(len(c.Groups)), faint)
		s.margin = 0
	}
	if closing := diffClosing(d); closing != "" {
		s.blank()
		s.paragraph("", closing, plain)
	}
	return s.flush(w)
}

// DiffMarkdown writes what changed between two runs as Markdown.
func DiffMarkdown(w io.Writer, diff *insight.Diff) error {
	var d markdown
	d.block("# What changed in ", diff.Endpoint)
	d.block("", diffSpan(diff))
	for _, warning := range diff.Warnings {
		d.block("> **Note.** ", warning)
	}
	for _, e := range termChanges(diff) {
		d.block("**"+e.Term+":** ", e.Text)
	}
	for _, c := range diff.Changes {
		d.block("## ", changeName(c))
		d.block("", c.Note+" "+c.Finding)
		if len(c.Groups) == 0 {
			continue
		}
		d.WriteString("| group | old | new | change |\n| --- | --: | --: | --: |\n")
		for _, r := range changeRows(c) {
			d.row(plainCells(r.Group, r.Before, r.After, r.Change))
		}
		d.WriteString("\n")
		d.block("", andMore(len(c.Groups)))
	}
	d.block("", diffClosing(diff))
	return d.flush(w)
}

func diffSpan(d *insight.Diff) string {
	to := fmt.Sprintf("%d (%s)", d.To.ID, caption.Time(d.To.At))
	if d.From.ID == 0 {
		return "Run " + to
	}
	return fmt.Sprintf("From run %d (%s) to run %s", d.From.ID, caption.Time(d.From.At), to)
}

func diffClosing(d *insight.Diff) string {
	switch {
	case d.Minor > 0:
		return fmt.Sprintf("Not shown: %s changed by %.4g%% or less (--threshold).", human.Count(d.Minor, "group", "groups"), 100*d.Threshold)
	case d.HasNews(), d.From.ID == 0:
		return ""
	case d.Incomplete:
		return "No change can be reported."
	default:
		return "No change."
	}
}

// termChanges lists the classes and properties that appeared or vanished.
func termChanges(d *insight.Diff) (entries []caption.Entry) {
	add := func(heading string, terms []insight.Term) {
		var names []string
		for _, t := range terms[:min(len(terms), diffRows)] {
			names = append(names, fmt.Sprintf("%s (%s)", human.Line(t.Label), human.Int(t.Count)))
		}
		if len(names) > 0 {
			entries = append(entries, caption.Entry{Term: heading, Text: strings.TrimSpace(strings.Join(names, ", ") + " " + andMore(len(terms)))})
		}
	}
	add("New classes", d.Classes.Came)
	add("Classes gone", d.Classes.Went)
	add("New properties", d.Properties.Came)
	add("Properties gone", d.Properties.Went)
	return entries
}

func andMore(n int) string {
	if n <= diffRows {
		return ""
	}
	return "and " + human.Int(n-diffRows) + " more"
}

// A changeRow is a group's change in words.
type changeRow struct{ Group, Before, After, Change string }

func (r changeRow) String() string {
	return fmt.Sprintf("%s: %s → %s (%s)", r.Group, r.Before, r.After, r.Change)
}

// changeRows returns the rows to show for a change.
func changeRows(c insight.Change) (rows []changeRow) {
	for _, g := range c.Groups[:min(len(c.Groups), diffRows)] {
		rows = append(rows, newChangeRow(c, g))
	}
	return rows
}

func newChangeRow(c insight.Change, g insight.GroupChange) changeRow {
	names := make([]string, len(g.Keys))
	for i, key := range g.Keys {
		names[i] = cmp.Or(human.Line(g.Labels[i]), human.Line(key))
	}
	r := changeRow{Group: strings.Join(names, ", "), Before: "none", After: "none"}
	format, years := human.Number, c.Measure != nil && c.Measure.Year
	if years {
		format = human.Year
	}
	switch {
	case g.Old == nil:
		r.After, r.Change = format(*g.New), "appeared"
		return r
	case g.New == nil:
		r.Before, r.Change = format(*g.Old), "vanished"
		return r
	}
	if format(*g.Old) == format(*g.New) {
		format = func(x float64) string { return strconv.FormatFloat(x, 'g', 13, 64) }
	}
	r.Before, r.After, r.Change = format(*g.Old), format(*g.New), "up"
	if *g.New < *g.Old {
		r.Change = "down"
	}
	if *g.Old > 0 && *g.New >= 0 && !years {
		r.Change += " " + human.Percent(math.Abs(*g.New / *g.Old - 1))
	}
	return r
}

// changeName returns the headline of the insight that changed, and its title.
func changeName(c insight.Change) string {
	if c.Headline == "" {
		return c.Title
	}
	return c.Headline + " (" + c.Title + ")"
}

var diffTemplate = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("").Funcs(template.FuncMap{
		"line": human.Line, "terms": termChanges, "name": changeName, "rows": changeRows, "andMore": andMore, "closing": diffClosing,
	}).Parse(`
{{- range .Warnings}}<p class="notice">{{line .}}</p>{{end}}
{{- range terms .}}<p class="finding"><b>{{.Term}}:</b> {{.Text}}</p>{{end}}
{{- range .Changes}}
<article>
  <h2>{{line (name .)}}</h2>
  <p class="finding">{{line .Note}} {{line .Finding}}</p>
  {{- with rows .}}
  <div class="data"><table>
    <thead><tr><th scope="col">group<th scope="col" class="n">before<th scope="col" class="n">after<th scope="col" class="n">change</thead>
    {{- range .}}
    <tr><td>{{.Group}}<td class="n">{{.Before}}<td class="n">{{.After}}<td class="n">{{.Change}}
    {{- end}}
  </table></div>
  {{- end}}
  {{- with andMore (len .Groups)}}<p class="more">{{.}}</p>{{end}}
</article>
{{- end}}
{{- with closing .}}<p class="finding">{{.}}</p>{{end}}`))
})

// DiffHTML returns what changed between two runs as a part of a page.
func DiffHTML(d *insight.Diff) (template.HTML, error) {
	var text strings.Builder
	err := diffTemplate().Execute(&text, d)
	return template.HTML(text.String()), err
}
