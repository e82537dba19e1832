package report

import (
	"cmp"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/report/caption"
	"github.com/spade/spade/internal/report/chart"
)

// markdownRows is how many groups of each insight a whole result shows.
const markdownRows = 15

// Markdown writes a result as GitHub-flavoured Markdown: a header, then each
// insight with its sentence, its main groups and its query.
func Markdown(w io.Writer, r *insight.Result) error {
	var d markdown
	d.block("# What stands out in ", r.Endpoint)
	d.block("", caption.About(r))
	first, rest := caption.Warnings(r)
	d.list(caption.Header(r, time.Time{}), terms("Gap", caption.Gaps(r)), terms("Note", first))
	d.contents(r.Insights)
	for i := range r.Insights {
		d.insight(&r.Insights[i], chart.New(&r.Insights[i], chart.Size{Rows: markdownRows, Series: 5}))
	}
	if len(r.Insights) == 0 {
		d.block("", caption.NoInsights(r))
	}
	if len(r.PassedOver) > 0 {
		d.block("## ", "Passed over")
		d.list(caption.PassedOver(r))
	}
	d.block("## ", "How this was found")
	d.list(caption.Method(r, 12), terms("Note", rest))
	return d.flush(w)
}

// InsightMarkdown writes one insight as Markdown, with every one of its groups.
func InsightMarkdown(w io.Writer, in *insight.Insight) error {
	var d markdown
	d.insight(in, chart.Whole(in))
	return d.flush(w)
}

type markdown struct{ strings.Builder }

func (d *markdown) flush(w io.Writer) error {
	_, err := io.WriteString(w, strings.TrimSuffix(d.String(), "\n"))
	return err
}

// block writes a paragraph of markup followed by escaped text, or nothing if text is empty.
func (d *markdown) block(markup, text string) {
	if text = escapeMarkdown(text); text != "" {
		d.WriteString(markup + text + "\n\n")
	}
}

// list writes entries as one list, or nothing if there are none.
func (d *markdown) list(entries ...[]caption.Entry) {
	all := slices.Concat(entries...)
	for _, e := range all {
		fmt.Fprintf(d, "- **%s:** %s\n", escapeInline(e.Term), escapeMarkdown(e.Text))
	}
	if len(all) > 0 {
		d.WriteString("\n")
	}
}

func terms(term string, texts []string) []caption.Entry {
	entries := make([]caption.Entry, len(texts))
	for i, text := range texts {
		entries[i] = caption.Entry{Term: term, Text: text}
	}
	return entries
}

// contents writes a table of contents. It has no links, since renderers name anchors differently.
func (d *markdown) contents(insights []insight.Insight) {
	if len(insights) < 2 {
		return
	}
	for i := range insights {
		fmt.Fprintf(d, "%d. %s\n", i+1, escapeMarkdown(caption.Heading(&insights[i])))
	}
	d.WriteString("\n")
}

func (d *markdown) insight(in *insight.Insight, c chart.Chart) {
	heading := "## "
	if in.Rank > 0 {
		heading += fmt.Sprintf("%d. ", in.Rank)
	}
	d.block(heading, caption.Heading(in))
	d.block("", in.Finding)
	d.block("> **Sample.** ", caption.Sample(in))
	if figure := escapeInline(caption.ChartTitle(in)); figure != "" {
		d.WriteString("*" + figure + "*\n\n")
	}
	switch {
	case c.Lines != nil:
		c.Cut += " " + d.periods(c)
	case c.Bars != nil:
		d.table(c)
	}
	d.block("", c.Cut+" "+caption.Scope(in)+" "+caption.Folded(in, 3))
	for _, warning := range caption.InsightWarnings(in) {
		d.block("> **Note.** ", warning)
	}
	d.block("", caption.NoQuery(in))
	if in.SPARQL != "" {
		d.code("sparql", caption.Query(in.SPARQL))
	}
}

// code writes a code block, with a fence longer than any run of backticks in text.
func (d *markdown) code(language, text string) {
	fence := "```"
	for strings.Contains(text, fence) {
		fence += "`"
	}
	fmt.Fprintf(d, "%s%s\n%s\n%[1]s\n\n", fence, language, text)
}

var (
	inlineMarkup = regexp.MustCompile("[\\\\`*_\\[\\]<>|~&#$@]")
	blockMarkup  = regexp.MustCompile(`^([0-9]*)([-+=]|[.)](?: |$))`)
)

func escapeInline(text string) string { return inlineMarkup.ReplaceAllString(human.Line(text), `\$0`) }

// escapeMarkdown returns text as one line of Markdown that has no markup.
func escapeMarkdown(text string) string {
	return blockMarkup.ReplaceAllString(escapeInline(text), `$1\$2`)
}

// table writes a row for each bar.
func (d *markdown) table(c chart.Chart) {
	figures := []string{c.Quantity}
	if c.Facts {
		figures = append(figures, "facts")
	}
	d.head(c.Dimensions, figures)
	for _, bar := range c.Bars.Rows {
		if bar.Break {
			d.row([]string{"⋮"})
		}
		cells := slices.Concat(bar.Labels, []string{figure(bar.Mark)})
		if c.Facts {
			cells = append(cells, human.Int(bar.Facts))
		}
		for i, cell := range cells {
			cells[i] = tableCell(cell, bar.StandsOut)
		}
		d.row(cells)
	}
	d.WriteString("\n")
}

// periods writes lines as a table with a column for each series. It returns a
// note on what the figures are, and on the periods that have no row.
func (d *markdown) periods(c chart.Chart) (note string) {
	l := c.Lines
	rows := make([][]string, len(l.Periods))
	for i, period := range l.Periods {
		rows[i] = append(plainCells(period), make([]string, len(l.Series))...)
	}
	// Evenly spread periods show the shape of a line, which the largest values would not.
	shown := map[int]bool{}
	for i := range markdownRows {
		shown[i*(len(rows)-1)/(markdownRows-1)] = true
	}
	var heads []string
	for i, s := range l.Series {
		heads = append(heads, cmp.Or(s.Label, c.Quantity))
		for _, p := range s.Points {
			if rows[p.Period][i+1] = tableCell(figure(p.Mark), p.StandsOut); p.StandsOut {
				shown[p.Period] = true
			}
		}
	}
	d.head([]string{l.Across}, heads)
	for i, row := range rows {
		if shown[i] {
			d.row(row)
		}
	}
	d.WriteString("\n")
	if l.Series[0].Label != "" {
		note = "Figures: " + c.Quantity + "."
	}
	if len(shown) < len(rows) {
		note += fmt.Sprintf(" Lists %d of %s periods.", len(shown), human.Int(len(rows)))
	}
	return note
}

func figure(m chart.Mark) string {
	if m.Incomplete {
		return m.Text + " (incomplete)"
	}
	return m.Text
}

// head writes a table's header. The columns of figures are right-aligned.
func (d *markdown) head(labels, figures []string) {
	d.row(plainCells(slices.Concat(labels, figures)...))
	d.WriteString(strings.Repeat("| --- ", len(labels)) + strings.Repeat("| --: ", len(figures)) + "|\n")
}

// row writes cells that are Markdown already.
func (d *markdown) row(cells []string) { d.WriteString("| " + strings.Join(cells, " | ") + " |\n") }

func tableCell(text string, standsOut bool) string {
	if standsOut {
		return "**" + escapeInline(text) + "**"
	}
	return escapeInline(text)
}

func plainCells(texts ...string) []string {
	cells := make([]string, len(texts))
	for i, text := range texts {
		cells[i] = tableCell(text, false)
	}
	return cells
}
