package report

import (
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
	var d document
	d.block("# What stands out in ", r.Endpoint)
	for _, e := range caption.Header(r, time.Time{}, 12) {
		d.item(e.Term, e.Text)
	}
	for _, gap := range caption.Gaps(r) {
		d.item("Gap", gap)
	}
	for _, warning := range caption.Warnings(r) {
		d.item("Note", warning)
	}
	d.WriteString("\n")
	for i := range r.Insights {
		d.insight(&r.Insights[i], markdownRows)
	}
	if len(r.Insights) == 0 {
		d.block("", caption.Nothing(r))
	}
	return d.flush(w)
}

// InsightMarkdown writes one insight as Markdown, with every one of its groups.
func InsightMarkdown(w io.Writer, in *insight.Insight) error {
	var d document
	d.insight(in, len(in.Groups))
	return d.flush(w)
}

type document struct{ strings.Builder }

func (d *document) flush(w io.Writer) error {
	_, err := io.WriteString(w, strings.TrimSuffix(d.String(), "\n"))
	return err
}

// block writes text after some markup of our own, or nothing for no text.
func (d *document) block(markup, text string) {
	if text = EscapeMarkdown(text); text != "" {
		d.WriteString(markup + text + "\n\n")
	}
}

func (d *document) item(term, text string) {
	fmt.Fprintf(d, "- **%s:** %s\n", term, EscapeMarkdown(text))
}

func (d *document) insight(in *insight.Insight, rows int) {
	heading := "## "
	if in.Rank > 0 {
		heading += fmt.Sprintf("%d. ", in.Rank)
	}
	d.block(heading, in.Title)
	d.block("", in.Finding)
	d.block("> **Sample.** ", caption.Sample(in))
	groups, cut := chart.Pick(in, rows)
	if len(groups) > 0 {
		d.table(in, groups)
	}
	d.block("", cut+" "+caption.Scope(in)+" "+caption.Folded(in, 3))
	for _, doubt := range caption.Doubts(in) {
		d.block("> **Note.** ", doubt)
	}
	d.block("", caption.NoQuery(in))
	if in.SPARQL != "" {
		d.code("sparql", caption.Query(in.SPARQL))
	}
}

// table sets the groups that stand out in bold.
func (d *document) table(in *insight.Insight, groups []insight.Group) {
	facts := chart.ShowsFacts(in)
	header := append(caption.Dimensions(in), caption.Quantity(in))
	if facts {
		header = append(header, "facts")
	}
	d.row(header, "")
	dims := len(in.Dimensions)
	d.WriteString(strings.Repeat("| --- ", dims) + strings.Repeat("| --: ", len(header)-dims) + "|\n")
	for _, g := range groups {
		m := chart.NewMark(in, g)
		cells := slices.Concat(m.Labels, []string{m.Text})
		if facts {
			cells = append(cells, human.Int(m.Facts))
		}
		emphasis := ""
		if m.StandsOut {
			emphasis = "**"
		}
		d.row(cells, emphasis)
	}
	d.WriteString("\n")
}

func (d *document) row(cells []string, emphasis string) {
	for _, cell := range cells {
		d.WriteString("| " + emphasis + escapeInline(cell) + emphasis + " ")
	}
	d.WriteString("|\n")
}

// code fences text with more backticks than it holds in a row.
func (d *document) code(language, text string) {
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

// EscapeMarkdown returns text as one line of Markdown that has no markup.
func EscapeMarkdown(text string) string {
	return blockMarkup.ReplaceAllString(escapeInline(text), `$1\$2`)
}
