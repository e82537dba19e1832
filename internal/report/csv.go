package report

import (
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"regexp"
	"strconv"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/report/caption"
)

// CSV writes one row for each group of each insight, with values unrounded.
// There are three columns for each dimension of the widest insight.
func CSV(w io.Writer, insights ...insight.Insight) error {
	dims := 1
	for i := range insights {
		dims = max(dims, len(insights[i].Dimensions))
	}
	header := []string{"rank", "title", "fact_set", "function", "measure", "unit"}
	for d := 1; d <= dims; d++ {
		header = append(header, fmt.Sprint("dimension_", d), fmt.Sprint("label_", d), fmt.Sprint("key_", d))
	}
	rows := [][]string{append(header, "value", "facts", "stands_out", "basis", "id", "question", "headline", "slice", "limit", "base", "incomplete")}
	for i := range insights {
		for _, g := range insights[i].Groups {
			rows = append(rows, csvRow(&insights[i], g, dims))
		}
	}
	return csv.NewWriter(w).WriteAll(rows)
}

func csvRow(in *insight.Insight, g insight.Group, dims int) []string {
	var measure insight.Measure
	if in.Measure != nil {
		measure = *in.Measure
	}
	row := []string{
		strconv.Itoa(in.Rank), csvText(in.Title), csvText(in.FactSet.Label),
		csvText(string(in.Function)), csvText(measure.Label), csvText(measure.Unit),
	}
	for d, dim := range in.Dimensions {
		row = append(row, csvText(dim.Label), csvText(g.Labels[d]), EscapeFormula(human.Escape(g.Keys[d])))
	}
	row = append(row, make([]string, 3*(dims-len(in.Dimensions)))...)
	return append(row, formatExact(g.Value), strconv.Itoa(g.Facts), strconv.FormatBool(g.StandsOut),
		csvText(string(caption.Basis(in))), EscapeFormula(human.Escape(in.ID)),
		csvText(string(in.Question)), csvText(in.Headline), csvText(caption.Slice(in)),
		unlessZero(in.Limit), unlessZero(g.Base), strconv.FormatBool(g.Incomplete))
}

func unlessZero(n int) string {
	if n == 0 {
		return ""
	}
	return strconv.Itoa(n)
}

// formatExact formats x without loss, with an exponent only where JSON would have one.
func formatExact(x float64) string {
	if abs := math.Abs(x); abs != 0 && (abs < 1e-6 || abs >= 1e21) {
		return strconv.FormatFloat(x, 'e', -1, 64)
	}
	return strconv.FormatFloat(x, 'f', -1, 64)
}

func csvText(s string) string { return EscapeFormula(human.Line(s)) }

var (
	formula  = regexp.MustCompile(`^\s*[-=+@－＝＋＠]`)
	negative = regexp.MustCompile(`^-[0-9]+(\.[0-9]+)?$`)
)

// EscapeFormula puts an apostrophe before a cell that a spreadsheet would evaluate.
func EscapeFormula(s string) string {
	if formula.MatchString(s) && !negative.MatchString(s) {
		return "'" + s
	}
	return s
}
