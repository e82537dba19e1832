package gen

import (
	"crypto/md5"
	"fmt"
	"math"
	"strconv"
	"time"

	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/internal/wikibase"
	"github.com/spade/spade/rdf"
)

// A wiki states claims in the RDF of the software behind Wikidata.
type wiki struct {
	*maker
	serial int
	values map[rdf.Term]bool // value nodes, which equal quantities share
}

type rank struct {
	name string
	best bool
}

var (
	preferred  = rank{"PreferredRank", true}
	normal     = rank{"NormalRank", true}
	outranked  = rank{"NormalRank", false}
	deprecated = rank{"DeprecatedRank", false}
)

func wikibaseIRI(path string) rdf.Term { return rdf.NewIRI(WikibaseBase + path) }

func item(number int) rdf.Term { return wikibaseIRI("entity/Q" + strconv.Itoa(number)) }

func (w *wiki) property(id, label, kind string) {
	p := wikibaseIRI("entity/" + id)
	w.state(p, vocab.Type, rdf.NewIRI(wikibase.Ontology+"Property"))
	w.state(p, vocab.Label, english(label))
	w.state(p, wikibase.Ontology+"propertyType", rdf.NewIRI(wikibase.Ontology+kind))
	for _, form := range [][2]string{
		{"directClaim", "prop/direct/"},
		{"claim", "prop/"},
		{"statementProperty", "prop/statement/"},
		{"statementValue", "prop/statement/value/"},
		{"statementValueNormalized", "prop/statement/value-normalized/"},
		{"qualifier", "prop/qualifier/"},
		{"qualifierValue", "prop/qualifier/value/"},
		{"novalue", "prop/novalue/"},
	} {
		w.state(p, wikibase.Ontology+form[0], wikibaseIRI(form[1]+id))
	}
}

func (w *wiki) statement(subject rdf.Term, property string, r rank) rdf.Term {
	w.serial++
	s := wikibaseIRI(fmt.Sprintf("entity/statement/%s-%08X", vocab.LocalName(subject.Value), w.serial))
	w.state(subject, WikibaseBase+"prop/"+property, s)
	w.state(s, wikibase.Ontology+"rank", rdf.NewIRI(wikibase.Ontology+r.name))
	if r.best {
		w.state(s, vocab.Type, rdf.NewIRI(wikibase.Ontology+"BestRank"))
	}
	return s
}

// claim makes a statement, and a direct claim too if its rank is the best.
func (w *wiki) claim(subject rdf.Term, property string, r rank, value rdf.Term) rdf.Term {
	s := w.statement(subject, property, r)
	w.state(s, WikibaseBase+"prop/statement/"+property, value)
	if r.best {
		w.state(subject, WikibaseBase+"prop/direct/"+property, value)
	}
	return s
}

func (w *wiki) noValue(subject rdf.Term, property string) {
	none := wikibaseIRI("prop/novalue/" + property)
	w.state(w.statement(subject, property, normal), vocab.Type, none)
	w.state(subject, vocab.Type, none)
}

func (w *wiki) unknown() rdf.Term {
	w.serial++
	return wikibaseIRI(fmt.Sprintf("%s%032x", wikibase.UnknownValue[1:], w.serial))
}

// siUnits gives, by the item of a unit, the SI unit that it is normalised to.
var siUnits = map[int]struct {
	unit   int
	factor float64
}{
	metre: {metre, 1}, centimetre: {metre, 0.01}, inch: {metre, 0.0254},
	7727: {11574, 60}, 25235: {11574, 3600}, // minutes and hours, in seconds
}

// quantity claims an amount, and returns the statement. Only its value nodes know the unit.
func (w *wiki) quantity(subject rdf.Term, property string, r rank, amount float64, unit int) rdf.Term {
	s := w.claim(subject, property, r, signed(amount))
	w.state(s, WikibaseBase+"prop/statement/value/"+property, w.value(amount, unit))
	if si, converts := siUnits[unit]; converts {
		w.state(s, WikibaseBase+"prop/statement/value-normalized/"+property, w.value(math.Round(amount*si.factor*1e4)/1e4, si.unit))
	}
	return s
}

func (w *wiki) value(amount float64, unit int) rdf.Term {
	v, isNew := w.valueNode(signed(amount), unit)
	if isNew {
		w.state(v, vocab.Type, rdf.NewIRI(wikibase.Ontology+"QuantityValue"))
		w.state(v, wikibase.Ontology+"quantityAmount", signed(amount))
		if unit == one { // every Wikibase takes this one from Wikidata
			w.state(v, wikibase.Ontology+"quantityUnit", rdf.NewIRI("http://www.wikidata.org/entity/Q199"))
		} else {
			w.state(v, wikibase.Ontology+"quantityUnit", item(unit))
		}
	}
	return v
}

func (w *wiki) valueNode(amountOrDate rdf.Term, detail int) (node rdf.Term, isNew bool) {
	node = wikibaseIRI(fmt.Sprintf("value/%x", md5.Sum(fmt.Append(nil, amountOrDate, detail))))
	isNew, w.values[node] = !w.values[node], true
	return node, isNew
}

// The precisions of a date.
const toCentury, toDecade, toYear, toMonth, toDay = 7, 8, 9, 10, 11

// date draws a date in a year. It returns the simple value, which hides the
// precision, and the value node.
func (w *wiki) date(year, precision int) (simple, node rdf.Term) {
	at := time.Date(year, time.January, 1+w.IntN(365), 0, 0, 0, 0, time.UTC)
	switch precision {
	case toCentury: // the 20th is written 2000
		at = time.Date((year+99)/100*100, time.January, 1, 0, 0, 0, 0, time.UTC)
	case toDecade:
		at = time.Date(year/10*10, time.January, 1, 0, 0, 0, 0, time.UTC)
	case toYear:
		at = at.AddDate(0, 0, 1-at.YearDay())
	case toMonth:
		at = at.AddDate(0, 0, 1-at.Day())
	}
	simple = rdf.NewLiteral(at.Format(time.RFC3339), vocab.XSD+"dateTime")
	node, isNew := w.valueNode(simple, precision)
	if isNew {
		w.state(node, vocab.Type, rdf.NewIRI(wikibase.Ontology+"TimeValue"))
		w.state(node, wikibase.Ontology+"timeValue", simple)
		w.state(node, wikibase.Ontology+"timePrecision", rdf.NewInteger(int64(precision)))
	}
	return simple, node
}

func (w *wiki) claimDate(subject rdf.Term, property string, r rank, year, precision int) {
	simple, node := w.date(year, precision)
	w.state(w.claim(subject, property, r, simple), WikibaseBase+"prop/statement/value/"+property, node)
}

func (w *wiki) qualify(statement rdf.Term, property string, value rdf.Term) {
	w.state(statement, WikibaseBase+"prop/qualifier/"+property, value)
}

func (w *wiki) qualifyByDate(statement rdf.Term, property string, year, precision int) {
	simple, node := w.date(year, precision)
	w.qualify(statement, property, simple)
	w.state(statement, WikibaseBase+"prop/qualifier/value/"+property, node)
}

func signed(amount float64) rdf.Term {
	return rdf.NewLiteral("+"+strconv.FormatFloat(amount, 'f', -1, 64), vocab.XSDDecimal)
}
