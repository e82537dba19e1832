package endpoint

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"iter"
	"slices"
	"strings"

	"golang.org/x/text/encoding/charmap"

	"github.com/spade/spade/rdf"
)

// An xmlDecoder reads the SPARQL Query Results XML Format. It keeps its first
// error and then reads no further.
type xmlDecoder struct {
	tokens *xml.Decoder
	input  *tokenLimiter
	doc    *document
	depth  int
	err    error
}

func decodeXML(r io.Reader, doc *document) error {
	d := xmlDecoder{input: &tokenLimiter{r: r, limit: doc.limits.term}, doc: doc}
	d.tokens = xml.NewDecoder(d.input)
	d.tokens.CharsetReader = latin1Reader
	if doc.transcoded {
		d.tokens.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	}
	roots := 0
	for root := range d.children() {
		if roots++; roots > 1 {
			return errTrailing
		}
		if root.Name.Local != "sparql" {
			return errNotResults
		}
		d.sparql()
	}
	if errors.Is(d.err, io.EOF) && roots == 1 {
		return nil
	}
	return d.err
}

func (d *xmlDecoder) sparql() {
	for part := range d.children() {
		switch part.Name.Local {
		case "head":
			for variable := range d.named("variable") {
				d.doc.declare(attribute(variable, "name"))
			}
		case "boolean":
			d.doc.setBoolean(strings.TrimSpace(d.text()))
		case "results":
			d.doc.hasResults = true
			for range d.named("result") {
				d.row()
			}
		}
	}
}

func (d *xmlDecoder) row() {
	for binding := range d.named("binding") {
		if column := slices.Index(d.doc.variables, attribute(binding, "name")); column >= 0 {
			d.doc.row[column] = d.term()
		}
	}
	if d.err == nil {
		d.fail(d.doc.emit())
	}
}

// term reads the term inside the current element.
func (d *xmlDecoder) term() (term rdf.Term) {
	for element := range d.children() {
		switch element.Name.Local {
		case "uri":
			term = rdf.NewIRI(d.text())
		case "bnode":
			term = rdf.NewBlank(d.text())
		case "literal":
			term = newLiteral(d.text(), attribute(element, "datatype"), attribute(element, "lang"))
		case "triple":
			var parts [3]rdf.Term
			for part := range d.children() {
				if i := slices.Index(tripleParts, part.Name.Local); i >= 0 {
					parts[i] = d.term()
				}
			}
			term = newTripleTerm(parts)
		case "unbound": // from a draft of the format
		default:
			d.fail(errors.New("a term of no known type"))
		}
	}
	return term
}

func (d *xmlDecoder) fail(err error) {
	if d.err == nil {
		d.err = err
	}
}

// token returns the next token, or nil after an error.
func (d *xmlDecoder) token() xml.Token {
	if d.err != nil {
		return nil
	}
	d.input.read = 0
	token, err := d.tokens.Token()
	d.fail(err)
	switch token.(type) {
	case xml.StartElement:
		if d.depth++; d.depth > d.doc.limits.depth {
			d.fail(errDepthLimit)
		}
	case xml.EndElement:
		d.depth--
	}
	return token
}

// children yields the elements in the current one. Whatever of each the loop's
// body leaves unread is skipped.
func (d *xmlDecoder) children() iter.Seq[xml.StartElement] {
	return func(yield func(xml.StartElement) bool) {
		for parent := d.depth; d.err == nil && d.depth >= parent; {
			switch token := d.token().(type) {
			case xml.StartElement:
				if d.depth == parent+1 && !yield(token) {
					return
				}
			case xml.CharData:
				if d.depth == parent && len(bytes.TrimSpace(token)) > 0 {
					d.fail(errors.New("text between elements"))
				}
			}
		}
	}
}

// named yields the children with the given name.
func (d *xmlDecoder) named(name string) iter.Seq[xml.StartElement] {
	return func(yield func(xml.StartElement) bool) {
		for child := range d.children() {
			if child.Name.Local == name && !yield(child) {
				return
			}
		}
	}
}

// text reads the text of the current element.
func (d *xmlDecoder) text() string {
	var text []byte
	for element := d.depth; d.err == nil && d.depth >= element; {
		if data, ok := d.token().(xml.CharData); ok {
			text = append(text, data...)
		}
		if len(text) > d.doc.limits.term {
			d.fail(errTermLimit)
		}
	}
	return string(text)
}

func attribute(element xml.StartElement, name string) string {
	for _, a := range element.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

func latin1Reader(charset string, r io.Reader) (io.Reader, error) {
	if !strings.EqualFold(charset, "ISO-8859-1") && !strings.EqualFold(charset, "US-ASCII") {
		return nil, fmt.Errorf("unknown encoding %q", charset)
	}
	return charmap.ISO8859_1.NewDecoder().Reader(r), nil
}

// A tokenLimiter bounds what encoding/xml, which has no limit of its own, may
// read for one token. It allows for a buffer, and for escapes that double a
// term's length.
type tokenLimiter struct {
	r           io.Reader
	read, limit int
}

func (m *tokenLimiter) Read(p []byte) (int, error) {
	if (m.read-bufferSize)/2 > m.limit {
		return 0, errTermLimit
	}
	n, err := m.r.Read(p)
	m.read += n
	return n, err
}
