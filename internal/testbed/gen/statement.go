package gen

import (
	"crypto/md5"
	"fmt"
	"math"
	"strconv"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/rdf"
)

// A wikibase states claims in the RDF of the software behind Wikidata.
type wikibase struct {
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

func (w *wikibase) property(id, label, kind string) {
	p := wikibaseIRI("entity/" + id)
	w.state(p, rdf.Type, rdf.NewIRI(rdf.Wikibase+"Property"))
	w.state(p, rdf.Label, english(label))
	w.state(p, rdf.Wikibase+"propertyType", rdf.NewIRI(rdf.Wikibase+kind))
	for _, form := range [][2]string{
		{"directClaim", "prop/direct/"},
		{"claim", "prop/"},
		{"statementProperty", "prop/statement/"},
		{"statementValue", "prop/statement/value/"},
		{"statementValueNormalized", "prop/statement/value-normalized/"},
		{"novalue", "prop/novalue/"},
	} {
		w.state(p, rdf.Wikibase+form[0], wikibaseIRI(form[1]+id))
	}
}

func (w *wikibase) statement(subject rdf.Term, property string, r rank) rdf.Term {
	w.serial++
	s := wikibaseIRI(fmt.Sprintf("entity/statement/%s-%08X", rdf.LocalName(subject.Value), w.serial))
	w.state(subject, WikibaseBase+"prop/"+property, s)
	w.state(s, rdf.Wikibase+"rank", rdf.NewIRI(rdf.Wikibase+r.name))
	if r.best {
		w.state(s, rdf.Type, rdf.NewIRI(rdf.Wikibase+"BestRank"))
	}
	return s
}

// claim makes a statement, and a direct claim too if its rank is the best.
func (w *wikibase) claim(subject rdf.Term, property string, r rank, value rdf.Term) rdf.Term {
	s := w.statement(subject, property, r)
	w.state(s, WikibaseBase+"prop/statement/"+property, value)
	if r.best {
		w.state(subject, WikibaseBase+"prop/direct/"+property, value)
	}
	return s
}

func (w *wikibase) noValue(subject rdf.Term, property string) {
	none := wikibaseIRI("prop/novalue/" + property)
	w.state(w.statement(subject, property, normal), rdf.Type, none)
	w.state(subject, rdf.Type, none)
}

func (w *wikibase) unknown() rdf.Term {
	w.serial++
	return wikibaseIRI(fmt.Sprintf("%s%032x", graph.UnknownValue[1:], w.serial))
}

// quantity claims an amount. Only its value nodes know the unit.
func (w *wikibase) quantity(subject rdf.Term, property string, r rank, amount float64, unit int) {
	s := w.claim(subject, property, r, signed(amount))
	w.state(s, WikibaseBase+"prop/statement/value/"+property, w.value(amount, unit))
	if factor, converts := inMetres[unit]; converts {
		metres := math.Round(amount*factor*1e4) / 1e4
		w.state(s, WikibaseBase+"prop/statement/value-normalized/"+property, w.value(metres, metre))
	}
}

func (w *wikibase) value(amount float64, unit int) rdf.Term {
	v := wikibaseIRI(fmt.Sprintf("value/%x", md5.Sum(fmt.Append(nil, amount, unit))))
	if !w.values[v] {
		w.values[v] = true
		w.state(v, rdf.Type, rdf.NewIRI(rdf.Wikibase+"QuantityValue"))
		w.state(v, rdf.Wikibase+"quantityAmount", signed(amount))
		w.state(v, rdf.Wikibase+"quantityUnit", item(unit))
	}
	return v
}

func signed(amount float64) rdf.Term {
	return rdf.NewLiteral("+"+strconv.FormatFloat(amount, 'f', -1, 64), rdf.XSDDecimal)
}
