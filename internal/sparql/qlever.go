package sparql

import (
	"math"
	"strconv"
	"strings"

	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// FromQLever returns the literal that QLever means by t. It sends every integer
// as an xsd:int and every other number as an xsd:decimal, whether or not it fits.
func FromQLever(t rdf.Term) rdf.Term {
	switch n, err := strconv.ParseFloat(t.Value, 64); {
	case err != nil:
	case t.Datatype == vocab.XSD+"int":
		t.Datatype = vocab.XSDInteger
	case t.Datatype != vocab.XSDDecimal:
	case math.Abs(n) >= 1e15 || strings.ContainsAny(t.Value, "eE"):
		const kept = 14 // digits; the rest is noise, as in 599999999999999882559488.0
		t.Value, t.Datatype = strconv.FormatFloat(n, 'g', kept, 64), vocab.XSDDouble
	default:
		t.Value = strings.TrimSuffix(t.Value, ".0") // as its STR does
	}
	return t
}
