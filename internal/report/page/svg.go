package page

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/mattn/go-runewidth"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/report/caption"
	"github.com/spade/spade/internal/report/chart"
)

// The dimensions of a picture, in pixels.
const (
	pictureWidth, margin = 840.0, 28.0
	right                = pictureWidth - margin
	small, rowHeight     = 13.0, 26.0
	charWidth            = 0.58 // the width of a character, relative to the font size
)

// SVG writes an insight's chart as a standalone picture, with its heading, its notes and its source.
func SVG(w io.Writer, in *insight.Insight, rows int, source string) error {
	d := newDrawing(in, rows, nil)
	p := &picture{y: margin}
	p.paragraph(caption.Heading(in), font{size: 21, colour: "text", bold: true})
	p.paragraph(d.Title, font{size: 14, colour: "quiet"})
	p.y += 14
	switch {
	case d.Bars != nil:
		p.bars(d.Chart)
	case d.Lines != nil:
		p.lines(d)
	case d.Grid != nil:
		p.grid(d.Chart)
	}
	p.y += 14
	for _, note := range slices.Concat([]string{legendOf(d.Chart), d.Cut + " " + d.Scope, d.Sample}, d.Warnings, []string{source}) {
		p.paragraph(note, font{size: 12, colour: "quiet"})
	}
	_, err := fmt.Fprintf(w, `<svg xmlns="http://www.w3.org/2000/svg" width="%[1]g" height="%.0[2]f" viewBox="0 0 %[1]g %.0[2]f" `+
		`font-family="Helvetica, Arial, sans-serif"><title>%s</title><rect width="100%%" height="100%%" fill="#fff"/>`+"\n%s</svg>\n",
		pictureWidth, p.y+margin, escaped(caption.Title(in)), p.Bytes())
	return err
}

// legendOf puts the legend into words.
func legendOf(c chart.Chart) string {
	var parts []string
	add := func(applies bool, text string) {
		if applies {
			parts = append(parts, text)
		}
	}
	add(c.StandsOut && c.Bars != nil, "Orange stands out.")
	add(c.StandsOut && c.Grid != nil, "A framed cell stands out.")
	if c.Overall != nil {
		add(true, "The dashed line is the overall average, "+c.Overall.Text+".")
	}
	if g := c.Grid; g != nil {
		add(true, strings.TrimSpace("Shades run from "+g.Legend.Low+" to "+g.Legend.High+" (dark blue) "+g.Legend.Note)+".")
		add(g.Holes(), "An empty cell: "+g.Legend.Hole+".")
	}
	add(c.Thin && c.Grid == nil, fmt.Sprintf("Hollow: fewer than %d facts.", chart.FewFacts))
	add(c.Thin && c.Grid != nil, fmt.Sprintf("In brackets: fewer than %d facts.", chart.FewFacts))
	add(c.Incomplete, "Dashed: an incomplete period.")
	add(c.Lines != nil && c.Lines.Truncated, "The axis does not start at zero.")
	add(c.Lines != nil && c.Lines.Holes, "A break in a line: no data shown.")
	return strings.Join(parts, " ")
}

// A picture is drawn from the top down.
type picture struct {
	bytes.Buffer
	y float64
}

type font struct {
	size           float64
	colour, anchor string
	bold           bool
}

// effectiveSize returns the size of a regular font with characters as wide as those of f.
func (f font) effectiveSize() float64 {
	if f.bold {
		return 1.1 * f.size
	}
	return f.size
}

var variable = regexp.MustCompile(`--([a-z0-9-]+): (#[0-9a-f]+)`)

// palette holds the light colours of the style sheet, which come first in it.
var palette = func() map[string]string {
	colours := map[string]string{"none": "none"}
	for _, match := range slices.Backward(variable.FindAllStringSubmatch(string(pageStyle), -1)) {
		colours[match[1]] = match[2]
	}
	colours["warm0"], colours["cool0"] = colours["hot"], colours["stroke"]
	return colours
}()

func escaped(text string) string {
	var b strings.Builder
	_ = xml.EscapeText(&b, []byte(human.Line(text))) // a Builder cannot fail
	return b.String()
}

func widthOf(text string, size float64) float64 {
	return float64(runewidth.StringWidth(text)) * size * charWidth
}

// text writes one line with its middle at height y, cut to a width.
func (p *picture) text(x, y, width float64, text string, f font) {
	text = runewidth.Truncate(text, int(width/f.size/charWidth+0.5), "…")
	fmt.Fprintf(p, `<text x="%.1f" y="%.1f" font-size="%g" fill="%s"`, x, y+0.35*f.size, f.size, palette[f.colour])
	if f.anchor != "" {
		fmt.Fprintf(p, ` text-anchor="%s"`, f.anchor)
	}
	if f.bold {
		p.WriteString(` font-weight="bold"`)
	}
	fmt.Fprintf(p, ">%s</text>\n", escaped(text))
}

// wrapped breaks text into lines of a width.
func wrapped(text string, width, size float64) (lines []string) {
	for word := range strings.FieldsSeq(text) {
		if last := len(lines) - 1; last >= 0 && widthOf(lines[last]+" "+word, size) <= width {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}

func (p *picture) paragraph(text string, f font) {
	for _, line := range wrapped(text, right-margin, f.effectiveSize()) {
		p.text(margin, p.y+0.7*f.size, right-margin, line, f)
		p.y += 1.4 * f.size
	}
}

// A pen fills and outlines a shape, in colours of the palette.
type pen struct {
	fill, stroke string
	width        float64
	dashed       bool
}

func (p *picture) shape(with pen, format string, operands ...any) {
	fmt.Fprintf(p, "<"+format, operands...)
	fmt.Fprintf(p, ` fill="%s"`, palette[with.fill])
	if with.width > 0 {
		fmt.Fprintf(p, ` stroke="%s" stroke-width="%g"`, palette[with.stroke], with.width)
	}
	if with.dashed {
		p.WriteString(` stroke-dasharray="4 3"`)
	}
	p.WriteString("/>\n")
}

func (p *picture) box(x, y, width, height float64, with pen) {
	p.shape(with, `rect x="%.1f" y="%.1f" width="%.1f" height="%.1f"`, x, y, width, height)
}

func (p *picture) dot(x, y, radius float64, with pen) {
	p.shape(with, `circle cx="%.1f" cy="%.1f" r="%g"`, x, y, radius)
}

func (p *picture) line(x1, y1, x2, y2 float64, with pen) {
	with.fill = "none"
	p.shape(with, `path d="M%.1f,%.1f %.1f,%.1f" stroke-linecap="round"`, x1, y1, x2, y2)
}
