// Package page writes a result as one self-contained HTML page.
//
// Charts are tables and SVG laid out by the style sheet, so they reflow on a
// phone, print, and need no script. The script only adds sorting, copying and
// downloading. A content security policy forbids every other script and every
// request, as a second line of defence behind html/template's escaping.
package page

import (
	"bytes"
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"io"
	"net/url"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/report/caption"
	"github.com/spade/spade/internal/report/chart"
)

var (
	//go:embed assets/*.html
	markup embed.FS
	//go:embed assets/page.css
	pageStyle template.CSS
	//go:embed assets/charts.css
	chartStyle template.CSS
	//go:embed assets/page.js
	pageScript string

	// CommonScript enables the buttons that copy code, and the hints of wide charts.
	//
	//go:embed assets/common.js
	CommonScript string
)

var templates = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("").Funcs(template.FuncMap{
		"int":           human.Int[int],
		"facts":         func(n int) string { return human.Count(n, "fact", "facts") },
		"few":           func() int { return chart.FewFacts },
		"line":          human.Line,
		"time":          caption.Time,
		"hasLongLabels": hasLongLabels,
		"headerClass":   headerClass,
		"percent":       percent,
		"share":         human.Percent,
		"extent":        extent,
		"shades":        shades,
	}).ParseFS(markup, "assets/*.html"))
})

// A document is what the template "page" shows.
type document struct {
	Name, Endpoint string
	Headline       string
	About          string
	Header         []caption.Entry
	Gaps, Warnings []string
	Nothing        string
	Sections       []section
	PassedOver     []caption.Entry
	Outline        *outline
	Method         []caption.Entry
	MoreWarnings   []string

	Style      template.CSS
	Script     template.JS
	ScriptHash string
}

// Write writes the page. Histories, by insight ID, add each insight's latest change and its
// past ranks. They may be nil.
func Write(w io.Writer, r *insight.Result, histories map[string]History) error {
	sections, err := newSections(r, histories)
	if err != nil {
		return err
	}
	script := template.JS(CommonScript + pageScript)
	hash := sha256.Sum256([]byte(script))
	doc := document{
		Name: Name(r.Endpoint), Endpoint: human.Line(r.Endpoint), Headline: headline(len(sections)),
		About: caption.About(r), Header: caption.Header(r, time.Time{}), Gaps: caption.Gaps(r),
		Nothing: caption.NoInsights(r), Sections: sections, PassedOver: caption.PassedOver(r),
		Outline: newOutline(r), Method: caption.Method(r, 12),
		Style: pageStyle + chartStyle, Script: script, ScriptHash: base64.StdEncoding.EncodeToString(hash[:]),
	}
	doc.Warnings, doc.MoreWarnings = caption.Warnings(r)
	var page bytes.Buffer // so that a failure writes no partial page
	if err := templates().ExecuteTemplate(&page, "page", doc); err != nil {
		return fmt.Errorf("drawing the page: %w", err)
	}
	_, err = page.WriteTo(w)
	return err
}

func headline(insights int) string {
	if insights == 0 {
		return "Nothing stands out"
	}
	return human.Count(insights, "thing that stands out", "things that stand out")
}

// Name shortens an endpoint's URL to what a person would call it.
func Name(endpoint string) string {
	u, err := url.Parse(endpoint)
	if err != nil || u.Host == "" {
		return human.Line(endpoint)
	}
	path := strings.TrimSuffix(u.Path, "/")
	return human.Line(u.Host + strings.TrimSuffix(strings.TrimSuffix(path, "/sparql"), "/query"))
}

// percent formats a position from 0 to 1 for CSS or SVG.
func percent(at float64) string { return coordinate(at*100) + "%" }

func coordinate(x float64) string {
	return strings.TrimSuffix(strconv.FormatFloat(x, 'f', 2, 64), ".00")
}
