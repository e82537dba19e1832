package attribute

import (
	"slices"

	"github.com/spade/spade/internal/wikibase"
	"github.com/spade/spade/rdf"
)

// A crawl leaves a Wikibase's amounts in one unit, and of a dated series only the
// latest. This is the SPARQL that selects the same.

// unitOf returns the unit of a property, if that is a Wikibase's quantity.
func (r *Reader) unitOf(property string) (wikibase.Unit, bool) {
	if r.schema.Wikibase == nil {
		return wikibase.Unit{}, false
	}
	unit, ok := r.schema.Wikibase.Units[property]
	return unit, ok
}

func triple(subject, property, object string) string {
	return subject + " " + rdf.Ref(property) + " " + object + " ."
}

// matchAmounts makes f, which leads to holder, bind the amounts that holder has.
func (r *Reader) matchAmounts(f *Fragment, holder string, unit wikibase.Unit) {
	const amountOf, unitOf = wikibase.QuantityAmount, wikibase.QuantityUnit
	amount, toHolder := f.Variable, *f
	if unit.IRI == "" {
		f.Inexpressible = "no fact of the sample has this quantity, so its unit is unknown; name the facts with --having"
		return
	}
	node := suffixed(amount, "node")
	lines, statement := unit.Statements(holder, suffixed(amount, "statement"))
	f.Match, f.Repeats = slices.Concat(f.Match, lines, []string{triple(statement, unit.Value, node)}), true
	if unit.DatedBy != "" {
		r.keepLatest(f, toHolder, holder, statement, unit)
	}
	c := unit.Conversion
	if c.From == "" {
		f.Match = append(f.Match, triple(node, unitOf, rdf.Ref(unit.IRI)), triple(node, amountOf, amount))
		return
	}
	stated, in, si, inSI := suffixed(amount, "stated"), suffixed(amount, "unit"), suffixed(amount, "siNode"), suffixed(amount, "si")
	f.Match = append(f.Match, triple(node, unitOf, in), triple(node, amountOf, stated),
		r.schema.Wikibase.Normalized(unit.Link, statement, node, si), triple(si, unitOf, rdf.Ref(c.From)), triple(si, amountOf, inSI))
	// Arithmetic spells equal numbers alike, which a cast alone may not.
	f.bind(amount, spell("IF(%s = %s, xsd:double(STR(%s)) + 0,\n     %s)", in, rdf.Ref(unit.IRI), stated, c.Expression(spell("xsd:double(STR(%s))", inSI))))
}

// keepLatest makes f keep the statements with the latest date among those of their
// holder, or all of them if none has a date.
func (r *Reader) keepLatest(f *Fragment, toHolder Fragment, holder, statement string, unit wikibase.Unit) {
	date, other, otherDate, last := suffixed(f.Variable, "date"), suffixed(f.Variable, "other"), suffixed(f.Variable, "otherDate"), suffixed(f.Variable, "latest")
	lines, _ := unit.Statements(holder, other)
	series := toHolder.clone()
	series.Match = slices.Concat(series.Match, lines, []string{triple(other, unit.Value, suffixed(other, "node")), triple(other, unit.DatedBy, otherDate)})
	series.filter("isLiteral(%s)", otherDate)
	dates := subquery(r.set.Pattern, last, spell("%s (MAX(%s) AS %s)", holder, otherDate, last), series, "GROUP BY "+holder).Match
	dates[0] = "OPTIONAL " + dates[0]
	// These are no part of Match, after which an engine could not reorder the joins.
	f.Bind = slices.Concat(f.Bind, []string{"OPTIONAL { " + triple(statement, unit.DatedBy, date) + " }"}, dates)
	f.filter("!BOUND(%s) || %s = %s", last, date, last)
}

// pooledSeries vetoes a quantity whose amounts for different dates a search would add
// up or average together.
func (r *Reader) pooledSeries(path *Column) (string, error) {
	w := r.schema.Wikibase
	if w == nil || path.Role != Amount || len(path.Path) > 1 {
		return "", nil
	}
	if path.Leaf() == r.set.Selector.Statements && w.PointInTime != "" {
		dates, err := r.path([]string{w.PointInTime})
		if err != nil || dates.support*2 <= path.Support {
			return "", err
		}
		return "a dated series, which spade aggregate gives by date", nil
	}
	// A dump of direct claims has every past value, and none of their dates.
	if _, read := r.unitOf(r.storedLeaf(path.Path)); !read && path.MultiValued*2 > path.Support {
		return "several amounts each, with no dates to tell the latest", nil
	}
	return "", nil
}

// nameUnit gives a quantity the label of its unit, and says what was left out of it.
func (r *Reader) nameUnit(t *table) error {
	unit, ok := r.unitOf(r.storedLeaf(t.Path))
	if !ok || unit.IRI == "" {
		return nil
	}
	other := "a unit, which the others lack"
	if unit.IRI != wikibase.NoUnit {
		labels, err := r.labeler.Of(unit.IRI)
		if err != nil {
			return err
		}
		t.unit = inPlural(labels[0])
		other = "another unit than " + t.unit
	}
	for _, loss := range []Loss{{unit.Others, t.leafLabel, other}, {unit.Earlier, t.leafLabel, "not the latest of a dated series"}} {
		if loss.Values > 0 {
			t.leftOut = append(t.leftOut, loss)
		}
	}
	return nil
}
