package endpoint

import (
	"errors"
	"io"
	"slices"
	"strconv"

	"github.com/spade/spade/rdf"
)

// A jsonDecoder reads the SPARQL 1.1 Query Results JSON Format.
type jsonDecoder struct {
	*scanner
	doc *document
	// Datatypes and languages are few, and a column often repeats its last
	// value: sharing those strings saves most allocations.
	names    map[string]string
	previous []string
}

func decodeJSON(r io.Reader, doc *document) error {
	d := jsonDecoder{
		scanner: newScanner(r, doc.limits), doc: doc,
		names: map[string]string{}, previous: make([]string, len(doc.variables)),
	}
	for key := range d.object() {
		switch string(key) {
		case "head":
			d.field("vars", d.vars)
		case "results":
			if d.peek() != '{' {
				d.fail(errNotResults)
			}
			d.field("bindings", d.bindings)
		case "boolean":
			doc.setBoolean(d.word())
		case "meta":
			d.field("result-size-total", func() { doc.total, _ = strconv.Atoi(d.word()) })
		case "error", "exception":
			d.fail(errNotResults)
		default:
			d.skip()
		}
	}
	return d.finish()
}

// field calls read for the value of one key in an object, and skips the other values.
func (d *jsonDecoder) field(name string, read func()) {
	if d.peek() != '{' {
		d.skip() // the head is null in some answers to ASK
		return
	}
	for key := range d.object() {
		if string(key) == name {
			read()
		} else {
			d.skip()
		}
	}
}

func (d *jsonDecoder) vars() {
	for range d.array() {
		d.doc.declare(string(d.text()))
	}
}

func (d *jsonDecoder) bindings() {
	if d.doc.hasResults {
		d.fail(errors.New("two lists of bindings"))
	}
	d.doc.hasResults = true
	for range d.array() {
		d.row()
	}
}

func (d *jsonDecoder) row() {
	for key := range d.object() {
		column := slices.IndexFunc(d.doc.variables, func(v string) bool { return v == string(key) })
		if column < 0 {
			d.skip()
			continue
		}
		d.doc.row[column] = d.term(d.previous[column])
		d.previous[column] = d.doc.row[column].Value
	}
	if d.err == nil {
		d.fail(d.doc.emit())
	}
}

// term reads a term, whose value may well be the same as previous.
func (d *jsonDecoder) term(previous string) rdf.Term {
	var (
		kind, value, datatype, language string
		parts                           [3]rdf.Term
		hasValue                        bool
	)
	for key := range d.object() {
		switch string(key) {
		case "type":
			kind = d.name()
		case "datatype":
			datatype = d.name()
		case "xml:lang":
			language = d.name()
		case "value":
			if d.peek() == '{' {
				parts = d.triple()
			} else {
				value, hasValue = share(d.text(), previous), true
			}
		default:
			d.skip()
		}
	}
	switch {
	case kind == "uri" && hasValue:
		return rdf.NewIRI(value)
	case (kind == "literal" || kind == "typed-literal") && hasValue:
		return newLiteral(value, datatype, language)
	case kind == "bnode" && hasValue:
		return rdf.NewBlank(value)
	case kind == "triple" && !slices.Contains(parts[:], rdf.Term{}):
		return newTripleTerm(parts)
	}
	d.fail(errors.New("a term lacks its value or a known type"))
	return rdf.Term{}
}

func (d *jsonDecoder) triple() (parts [3]rdf.Term) {
	for key := range d.object() {
		if i := slices.Index(tripleParts, string(key)); i >= 0 {
			parts[i] = d.term("")
		} else {
			d.skip()
		}
	}
	return parts
}

// name reads a string that is likely to recur.
func (d *jsonDecoder) name() string {
	const maxNames, maxLength = 1024, 256
	text := d.text()
	name, ok := d.names[string(text)]
	if !ok {
		if name = string(text); len(d.names) < maxNames && len(name) <= maxLength {
			d.names[name] = name
		}
	}
	return name
}

// share returns text as a string. If that equals likely, it allocates nothing.
func share(text []byte, likely string) string {
	if string(text) == likely {
		return likely
	}
	return string(text)
}
