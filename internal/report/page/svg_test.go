package page

import (
	"encoding/xml"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/report/caption"
	"github.com/spade/spade/internal/report/reporttest"
)

// textOf returns the words of an insight's picture, which must be well-formed and inert.
func textOf(t *testing.T, in *insight.Insight) string {
	t.Helper()
	var svg, text strings.Builder
	if err := SVG(&svg, in, cardRows, "The source."); err != nil {
		t.Fatal(err)
	}
	if strings.Contains(svg.String(), "NaN") || strings.Contains(svg.String(), `=""`) {
		t.Errorf("%s has a shape with no place or no colour", in.Title)
	}
	for decoder := xml.NewDecoder(strings.NewReader(svg.String())); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return strings.Join(strings.Fields(text.String()), " ")
		} else if err != nil {
			t.Fatal(err)
		}
		if start, ok := token.(xml.StartElement); ok && !slices.Contains([]string{"svg", "title", "rect", "text", "path", "circle"}, start.Name.Local) {
			t.Errorf("the picture has an element %s", start.Name.Local)
		} else if words, ok := token.(xml.CharData); ok {
			text.WriteString(string(words) + " ")
		}
	}
}

func TestSVG_SaysWhatThePageSays(t *testing.T) {
	for _, in := range slices.Concat(reporttest.Result().Insights, reporttest.Findings().Insights) {
		d := newDrawing(&in, cardRows, nil)
		wanted := append(caption.InsightWarnings(&in), caption.Heading(&in), caption.Sample(&in), d.Cut, d.Scope, "The source.")
		for i := 0; d.Bars != nil && i < len(d.Bars.Rows); i++ {
			wanted = append(wanted, d.Bars.Rows[i].Text)
		}
		got := textOf(t, &in)
		for _, want := range wanted {
			if !strings.Contains(got, want) {
				t.Errorf("%s: %q lacks %q", in.Title, got, want)
			}
		}
	}
}

func TestSVG_KeepsHostileTextText(t *testing.T) {
	for _, in := range reporttest.Hostile(reporttest.Attack).Insights {
		if got := textOf(t, &in); !strings.Contains(got, "<script>window.pwned=1</script>") {
			t.Errorf("the text is not there as text: %q", got)
		}
	}
}
