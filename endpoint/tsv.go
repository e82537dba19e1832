package endpoint

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// decodeTSV reads tab-separated results. It is strict: whatever it refuses is
// asked for again as JSON, which costs time but never gives a wrong term.
func decodeTSV(r io.Reader, d *document) error {
	lines := bufio.NewScanner(r)
	lines.Buffer(make([]byte, bufferSize), 2*d.limits.term+bufferSize)
	lines.Split(scanWholeLines)
	if !lines.Scan() {
		return scanError(lines)
	}
	var columns []int // of each field, its place in a row or -1
	for field := range strings.SplitSeq(lines.Text(), "\t") {
		variable, ok := strings.CutPrefix(field, "?")
		if !ok {
			return errNotResults
		}
		d.declare(variable)
		columns = append(columns, slices.Index(d.variables, variable))
	}
	d.hasResults = true
	for lines.Scan() {
		if err := d.readRow(lines.Text(), columns); err != nil {
			return err
		}
	}
	return scanError(lines)
}

func (d *document) readRow(line string, columns []int) error {
	for i, column := range columns {
		field, rest, more := strings.Cut(line, "\t")
		if more != (i+1 < len(columns)) {
			return errors.New("a row has another number of fields than the head")
		}
		term, ok := parseField(field)
		switch {
		case !ok:
			return fmt.Errorf("%.40q is no term", field)
		case len(term.Value) > d.limits.term:
			return errTermLimit
		case column >= 0:
			d.row[column] = term
		}
		line = rest
	}
	return d.emit()
}

// parseField reads a term in Turtle's syntax. An empty field is unbound.
func parseField(field string) (rdf.Term, bool) {
	switch {
	case field == "":
		return rdf.Term{}, true
	case field[0] == '<':
		// Engines disagree on whether a backslash in an IRI is an escape.
		end := strings.IndexByte(field, '>')
		return rdf.NewIRI(field[1:max(1, end)]), end == len(field)-1 && strings.IndexByte(field, '\\') < 0
	case field[0] == '"' || field[0] == '_':
		term, err := rdf.ParseTerm(field)
		tagged := field[0] == '"' && field[len(field)-1] != '"' && field[len(field)-1] != '>'
		return term, err == nil && (!tagged || rdf.ValidLanguage(term.Language))
	case field == "true" || field == "false":
		return rdf.NewLiteral(field, vocab.XSDBoolean), true
	}
	datatype := vocab.XSDInteger
	if strings.ContainsAny(field, "eE") {
		datatype = vocab.XSDDouble
	} else if strings.IndexByte(field, '.') >= 0 {
		datatype = vocab.XSDDecimal
	}
	term := rdf.NewLiteral(field, datatype)
	_, ok := term.Number()
	return term, ok
}

// scanWholeLines is [bufio.ScanLines], but takes a last line with no end for a cut reply.
func scanWholeLines(data []byte, atEOF bool) (advance int, line []byte, err error) {
	advance, line, _ = bufio.ScanLines(data, false)
	switch {
	case advance == 0 && atEOF && len(data) > 0:
		return 0, nil, io.ErrUnexpectedEOF
	case !utf8.Valid(line):
		return 0, nil, errors.New("a row is not UTF-8")
	}
	return advance, line, nil
}

func scanError(lines *bufio.Scanner) error {
	if errors.Is(lines.Err(), bufio.ErrTooLong) {
		return errTermLimit
	}
	return lines.Err()
}
