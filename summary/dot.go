package summary

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spade/spade/internal/human"
)

// WriteDOT draws the quotient summary for Graphviz. It draws the largest limit
// nodes, or all if limit is 0. An edge that leads to literals, or to a node that
// is not drawn, is a line in its source's box.
func (s *Summary) WriteDOT(w io.Writer, limit int) error {
	if s.Quotient == nil {
		return errors.New("there is no quotient summary to draw")
	}
	o := s.Quotient.outline()
	nodes, rest := cut(o.nodes, limit)
	drawn := make(map[string]bool)
	for _, n := range nodes {
		drawn[n.ID] = true
	}
	caption := []string{fmt.Sprintf("%s: %s summary", s.Endpoint, s.Quotient.Kind), s.Coverage.sentence()}
	if rest > 0 {
		caption = append(caption, "Not drawn: "+human.Count(rest, "smaller node", "smaller nodes")+".")
	}

	var b strings.Builder
	b.WriteString("digraph summary {\n")
	fmt.Fprintf(&b, "  graph [rankdir=LR, fontname=Helvetica, label=%s];\n", dotLines(caption))
	b.WriteString("  node [shape=box, style=rounded, fontname=Helvetica];\n")
	b.WriteString("  edge [fontname=Helvetica, fontsize=10];\n")
	for _, n := range nodes {
		var inside, arrows []Edge
		for _, e := range o.edges[n.ID] {
			if drawn[e.To] {
				arrows = append(arrows, e)
			} else {
				inside = append(inside, e)
			}
		}
		fmt.Fprintf(&b, "  %s [label=%s];\n", dotString(n.ID), dotLines(box(n, inside, limit)))
		for _, e := range arrows {
			fmt.Fprintf(&b, "  %s -> %s [label=%s];\n", dotString(e.From), dotString(e.To), dotString(e.caption()))
		}
	}
	b.WriteString("}\n")
	_, err := io.WriteString(w, b.String())
	return err
}

func box(n Node, inside []Edge, limit int) []string {
	lines := []string{shorten(n.Label), n.members() + ", " + n.ID}
	edges, rest := cut(inside, limit)
	for _, e := range edges {
		lines = append(lines, "· "+e.caption())
	}
	if rest > 0 {
		lines = append(lines, "… and "+human.Int(rest)+" more")
	}
	return lines
}

func (e Edge) caption() string { return shorten(e.Label) + " (" + human.Int(e.Triples) + ")" }

// Graphviz gives meaning to backslashes and to HTML entities in any label.
var dotEscaper = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "&", "&amp;")

func dotString(s string) string { return `"` + dotEscaper.Replace(human.Line(s)) + `"` }

// dotLines returns a label of left-justified lines.
func dotLines(lines []string) string {
	var b strings.Builder
	for _, line := range lines {
		b.WriteString(dotEscaper.Replace(human.Line(line)) + `\l`)
	}
	return `"` + b.String() + `"`
}
