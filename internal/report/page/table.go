package page

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"encoding/base64"
	"errors"
	"fmt"
	"html"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/report"
	"github.com/spade/spade/internal/report/caption"
	"github.com/spade/spade/internal/report/chart"
)

// What the tables of all insights may add to the page, in bytes. Together with
// the charts, this keeps ten insights under 2 MB whatever their size.
const (
	tableBudget    = 500_000
	downloadBudget = 500_000
)

// A table holds the groups behind a chart.
type table struct {
	Rows   []row
	Groups int
	// Quantity names the values, which are counts also under a chart of shares.
	Quantity string
	Shares   bool
	Cut      string // says which groups have no row, or is empty
	// CSV holds every group, gzipped and in base 64. A file that would be too
	// large is left out, never cut.
	CSV string
}

type row struct {
	chart.Mark
	Cells []cell
	Exact string // the value, to sort by
	// Base is the number of facts in the row's period, of which Share is its part.
	Base  int
	Share float64
}

type cell struct {
	Label, URL string
	Order      string // the key of an ordered dimension, to sort by
}

func newTables(insights []insight.Insight) ([]table, error) {
	tables := make([]table, len(insights))
	// Small insights go first, so that the budget they leave goes to the large ones.
	order := make([]int, len(insights))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(len(insights[a].Groups), len(insights[b].Groups)) })

	forRows, forFiles := tableBudget, downloadBudget
	for done, i := range order {
		t, size := newTable(&insights[i], forRows/(len(order)-done))
		forRows -= size
		file, err := packCSV(&insights[i])
		if err != nil {
			return nil, fmt.Errorf("packing a table: %w", err)
		}
		if size := escapedSize(file); size <= forFiles {
			t.CSV, forFiles = file, forFiles-size
		}
		tables[i] = t
	}
	return tables, nil
}

// newTable makes as many rows as fit the budget, and returns their size.
func newTable(in *insight.Insight, budget int) (t table, size int) {
	const minRows = 20
	t = table{Groups: len(in.Groups), Quantity: caption.Quantity(in), Shares: in.Chart == insight.Shares}
	marker := chart.NewMarker(in)
	for limit := min(len(in.Groups), max(budget/rowMarkup, minRows)); ; limit = limit * 9 / 10 {
		groups, cut := chart.Pick(in, limit)
		t.Rows, t.Cut, size = nil, cut, 0
		for _, g := range groups {
			r := newRow(in, g, marker.TableMark(g))
			t.Rows, size = append(t.Rows, r), size+r.size()
		}
		if size <= budget || limit <= minRows {
			return t, size
		}
	}
}

func newRow(in *insight.Insight, g insight.Group, mark chart.Mark) row {
	r := row{Mark: mark, Exact: strconv.FormatFloat(g.Value, 'g', -1, 64), Base: g.Base}
	if g.Base > 0 {
		r.Share = g.Value / float64(g.Base)
	}
	for d, dim := range in.Dimensions {
		c := cell{Label: r.Labels[d], URL: keyURL(g.Keys[d])}
		if at, _ := chart.Position(dim, g.Keys[d]); !math.IsNaN(at) {
			c.Order = strconv.FormatFloat(at, 'g', 10, 64)
		}
		r.Cells = append(r.Cells, c)
	}
	return r
}

// The bytes that a row takes beside its labels, and that each cell takes beside its own.
const (
	rowMarkup  = 90
	cellMarkup = 30
)

func (r row) size() int {
	size := rowMarkup
	if r.Base > 0 {
		size += rowMarkup
	}
	for _, c := range r.Cells {
		size += cellMarkup + escapedSize(c.Label) + len(escapeComponent(c.URL))
	}
	return size
}

// escapedSize returns the size of s in the page. html/template writes a plus sign in five bytes.
func escapedSize(s string) int { return len(html.EscapeString(s)) + 4*strings.Count(s, "+") }

func packCSV(in *insight.Insight) (string, error) {
	var packed bytes.Buffer
	zip := gzip.NewWriter(&packed)
	if err := errors.Join(report.CSV(zip, *in), zip.Close()); err != nil {
		return "", err
	}
	return base64.StdEncoding.EncodeToString(packed.Bytes()), nil
}
