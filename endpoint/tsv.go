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
	lines := lineReader{Reader: bufio.NewReaderSize(r, bufferSize), limit: 2*d.limits.term + bufferSize}
	head, err := lines.next()
	if err != nil {
		return err
	}
	var columns []int // of each field, its place in a row or -1
	for field := range strings.SplitSeq(head, "\t") {
		variable, ok := strings.CutPrefix(field, "?")
		if !ok {
			return errNotResults
		}
		d.declare(variable)
		columns = append(columns, slices.Index(d.variables, variable))
	}
	d.hasResults = true
	for {
		line, err := lines.next()
		if err == io.EOF { //nolint:errorlint // io.ErrUnexpectedEOF must not pass
			return nil
		} else if err != nil {
			return err
		}
		if err := d.fillRow(line, columns); err != nil {
			return err
		}
		if err := d.emit(); err != nil {
			return err
		}
	}
}

func (d *document) fillRow(line string, columns []int) error {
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
	return nil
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

type lineReader struct {
	*bufio.Reader
	limit int
	long  []byte // a line that the buffer does not hold
}

// next returns a line without its end. A last line with no end was cut short.
func (r *lineReader) next() (string, error) {
	r.long = r.long[:0]
	line, err := r.ReadSlice('\n')
	for errors.Is(err, bufio.ErrBufferFull) {
		if r.long = append(r.long, line...); len(r.long) > r.limit {
			return "", errTermLimit
		}
		line, err = r.ReadSlice('\n')
	}
	if len(r.long) > 0 {
		r.long = append(r.long, line...)
		line = r.long
	}
	switch {
	case errors.Is(err, io.EOF) && len(line) > 0:
		return "", io.ErrUnexpectedEOF
	case err != nil:
		return "", err
	case !utf8.Valid(line):
		return "", errors.New("a row is not UTF-8")
	}
	return strings.TrimSuffix(string(line[:len(line)-1]), "\r"), nil
}
