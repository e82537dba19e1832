package export

import (
	"context"
	"encoding/csv"
	"io"
	"strings"
	"unicode"

	"github.com/spade/spade/internal/analysis"
	"github.com/spade/spade/internal/report"
)

// separator joins the values of one fact. In a column with several values, a bar or a
// backslash within a value is escaped by a backslash.
const separator = " | "

var escapeBars = strings.NewReplacer(`\`, `\\`, `|`, `\|`)

// CSV writes a row for each fact and a column for each attribute. It returns
// notes on the values that it leaves out.
func CSV(ctx context.Context, w io.Writer, t *analysis.FactTable) (notes []string, err error) {
	columns, err := columnsOf(ctx, t)
	if err != nil {
		return nil, err
	}
	out, record := csv.NewWriter(w), []string{"iri", "name"}
	for _, c := range columns {
		if record = append(record, cell(c.name)); c.Linked {
			record = append(record, cell(c.name+iriSuffix))
		}
	}
	if err := out.Write(record); err != nil {
		return nil, err
	}
	var values []analysis.Value
	err = eachFact(ctx, t, func(row int, fact analysis.Value) error {
		record = append(record[:0], cell(fact.IRI), cell(fact.Text))
		for _, c := range columns {
			values = c.AppendValues(values[:0], row)
			if record = append(record, c.join(values, func(v analysis.Value) string { return v.Text })); c.Linked {
				record = append(record, c.join(values, func(v analysis.Value) string { return v.IRI }))
			}
		}
		return out.Write(record)
	})
	if out.Flush(); err != nil {
		return nil, err
	}
	return leftOut(columns), out.Error()
}

func (c column) join(values []analysis.Value, part func(analysis.Value) string) string {
	if len(values) == 1 && c.Numeric {
		return values[0].Text
	}
	texts := make([]string, len(values))
	for i, v := range values {
		if texts[i] = part(v); c.Several {
			texts[i] = escapeBars.Replace(texts[i])
		}
	}
	return cell(strings.Join(texts, separator))
}

// cell keeps text from running as a spreadsheet formula or a terminal escape. Line breaks stay.
func cell(text string) string {
	return report.EscapeFormula(strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && !strings.ContainsRune("\t\r\n", r) {
			return unicode.ReplacementChar
		}
		return r
	}, text))
}
