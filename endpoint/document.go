package endpoint

import (
	"bufio"
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/spade/spade/rdf"
)

const bufferSize = 64 << 10

// limits bound what a reply may cost. A reply past one is refused.
type limits struct {
	reply int64 // bytes after decompression
	term  int   // bytes in one IRI or literal
	depth int   // levels of nesting
}

var defaultLimits = limits{reply: 1 << 30, term: 16 << 20, depth: 64}

var (
	errReplyLimit = errors.New("reply too large")
	errTermLimit  = errors.New("term too large")
	errDepthLimit = errors.New("nesting too deep")
	errNotResults = errors.New("not SPARQL results")
	errEmpty      = errors.New("the body is empty")
	errTrailing   = errors.New("text follows the results")
)

// A document is a SPARQL result while it is decoded, in any format.
type document struct {
	variables  []string
	sink       Sink
	limits     limits
	tsv        bool // tab-separated results were asked for
	transcoded bool // to UTF-8, whatever an XML declaration says
	row        []rdf.Term

	declared   map[string]bool // those of variables that the head lists
	hasResults bool
	hasBoolean bool
	boolean    bool
	rows       int
	total      int // the rows that QLever says there are
}

func newDocument(variables []string, sink Sink, limits limits) *document {
	return &document{
		variables: variables, sink: sink, limits: limits,
		row: make([]rdf.Term, len(variables)), declared: map[string]bool{},
	}
}

// decode reads r to its end. It goes by the first character, since servers
// label results with all sorts of media types.
func (d *document) decode(r io.Reader) error {
	start := bufio.NewReader(r)
	if mark, _ := start.Peek(3); bytes.Equal(mark, []byte("\uFEFF")) {
		_, _ = start.Discard(len(mark))
	}
	first, err := start.ReadByte()
	for err == nil && isSpace(first) {
		first, err = start.ReadByte()
	}
	switch {
	case errors.Is(err, io.EOF):
		return errEmpty
	case err != nil:
		return err
	}
	_ = start.UnreadByte()
	switch {
	case first == '{':
		err = decodeJSON(start, d)
	case first == '<':
		err = decodeXML(start, d)
	case first == '?' && d.tsv:
		err = decodeTSV(start, d)
	}
	if err == nil && !d.hasResults && !d.hasBoolean {
		return errNotResults
	}
	return err
}

func (d *document) declare(variable string) {
	if slices.Contains(d.variables, variable) {
		d.declared[variable] = true
	}
}

func (d *document) setBoolean(word string) {
	d.boolean, d.hasBoolean = word == "true", word == "true" || word == "false"
}

// emit hands over the current row and starts the next.
func (d *document) emit() error {
	d.rows++
	if err := d.sink.Row(d.row); err != nil {
		return sinkError{err}
	}
	clear(d.row)
	return nil
}

func newLiteral(lexical, datatype, language string) rdf.Term {
	if language != "" {
		return rdf.NewText(lexical, language)
	}
	return rdf.NewLiteral(lexical, datatype)
}

// newTripleTerm returns a blank node for an RDF 1.2 triple term. Like one, it
// has an identity but cannot be named in SPARQL 1.1.
func newTripleTerm(parts [3]rdf.Term) rdf.Term {
	return rdf.NewBlank(fmt.Sprintf("triple%.12x", sha256.Sum256(fmt.Append(nil, parts))))
}

var tripleParts = []string{"subject", "predicate", "object"}

func isSpace(c byte) bool { return c == ' ' || c == '\n' || c == '\t' || c == '\r' }
