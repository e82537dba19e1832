package attribute

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/spade/spade/internal/label"
	"github.com/spade/spade/internal/wikibase"
	"github.com/spade/spade/rdf"
)

// This file has all that attributes do differently on a Wikibase: statements as facts,
// dates with a precision, and quantities with a unit.
//
// The attributes of a Wikibase's statements are named by direct claims like any others,
// so that one name serves in all fact sets. As a first step, the claim that the
// statements are of is their value, and any other is a qualifier.

// ofStatements reports whether the facts are statements.
func (r *Reader) ofStatements() bool { return r.set.Selector.Statements != "" }

// storedLeaf returns the property that a graph has for the last step of a path.
func (r *Reader) storedLeaf(path []string) string {
	w, leaf := r.schema.Wikibase, path[len(path)-1]
	switch {
	case !r.ofStatements() || len(path) > 1 || w.FormOf(leaf) != wikibase.Direct:
		return leaf
	case leaf == r.set.Selector.Statements:
		return w.As(wikibase.MainValue, leaf)
	default:
		return w.As(wikibase.Qualifier, leaf)
	}
}

// atEndpoint returns the steps of a path as the endpoint has them.
func (r *Reader) atEndpoint(path []string) []string {
	if !r.ofStatements() {
		return path
	}
	first := r.storedLeaf(path[:1])
	if first == wikibase.Subject {
		first = "^" + r.schema.Wikibase.As(wikibase.Statement, r.set.Selector.Statements)
	}
	return slices.Concat([]string{first}, path[1:])
}

// statementSteps names the steps along the properties that the statements have.
func (r *Reader) statementSteps(stored []string) []string {
	var steps []string
	for _, property := range stored {
		if step := r.schema.Wikibase.As(wikibase.Direct, property); r.storedLeaf([]string{step}) == property && r.unreadable(property) == "" {
			steps = append(steps, step)
		}
	}
	slices.Sort(steps)
	return steps
}

// leadsToSiblings reports whether a step leads from the subjects of statements to the
// values of the same statements.
func (r *Reader) leadsToSiblings(from *table, step string) bool {
	return step == r.set.Selector.Statements && slices.Equal(from.Path, []string{wikibase.Subject})
}

// nameStatementStep names the value and the subject of statements by their nouns, and
// what belongs to those: "award", "human", "human's occupation".
func (r *Reader) nameStatementStep(t *table) {
	first := t.Path[0]
	if !r.ofStatements() || first != r.set.Selector.Statements && first != wikibase.Subject {
		return
	}
	noun, subject, err := r.labeler.OfStatementEnds(r.set.Selector)
	r.fail(err)
	if first == wikibase.Subject {
		noun = subject
	}
	if len(t.Path) == 1 {
		t.label, t.leafLabel = noun, noun
	} else if len(t.Path) == 2 && label.IsNoun(noun) && label.IsNoun(t.leafLabel) {
		t.label = noun + "'s " + t.leafLabel
	}
}

// checkReached refuses a step from the neighbours of statements that the crawl did not
// take. A crawl follows long and inverse paths from items only.
func (r *Reader) checkReached(from *table, step string) error {
	if !r.ofStatements() || from == r.facts {
		return nil
	}
	nodes := from.resources
	if property, inverse := Inverse(step); nodes.IsEmpty() || !inverse && r.set.Reach.Describes(nodes) || inverse && r.set.Reach.HasIncoming(property, nodes) {
		return nil
	}
	return fmt.Errorf("%s cannot be used: from statements, a path goes only forwards, and as far as --path-length", pathID(from.step(step).Path))
}

// hasPrecision reports whether a property leads to dates with a precision.
func (r *Reader) hasPrecision(property string) bool {
	return r.schema.Wikibase != nil && r.schema.Wikibase.Dates[property]
}

// matchDates makes f, which leads to holder, bind the dates that holder has.
func matchDates(f *Fragment, holder string, link wikibase.Link) {
	node := suffixed(f.Variable, "node")
	lines, statement := link.Statements(holder, suffixed(f.Variable, "statement"))
	f.Match = slices.Concat(f.Match, lines, []string{wikibase.Triple(statement, link.Value, node), wikibase.Triple(node, wikibase.TimeValue, f.Variable)})
	f.Repeats = true
}

// plainDates returns all the dates of stored, without their precision.
func plainDates(stored *table) *table {
	t := stored.rewritten(func(value rdf.Term) (rdf.Term, string) {
		date, _ := wikibase.PrecisionOf(value)
		return date, ""
	})
	t.withPrecision = stored
	return t
}

// knownTo returns the dates of t that have at least some precision: a Wikibase writes
// every date as a day, however little it knows. Any other table is returned as it is.
func (t *table) knownTo(least wikibase.Precision) *table {
	stored := t.withPrecision
	if stored == nil || least == 0 {
		return t
	}
	out := stored.rewritten(func(value rdf.Term) (rdf.Term, string) {
		date, p := wikibase.PrecisionOf(value)
		if p < least {
			return rdf.Term{}, "not known to the " + least.String()
		}
		if year, _ := date.Year(); p == wikibase.ToCentury && year > 0 {
			date.Value = fmt.Sprintf("%04d-01-01T00:00:00Z", year-1)
		}
		return date, ""
	})
	f := &out.fragment
	out.precision = suffixed(f.Variable, "precision")
	f.Match = append(f.Match, wikibase.Triple(suffixed(f.Variable, "node"), wikibase.TimePrecision, out.precision))
	f.filter("%s >= %s", out.precision, strconv.Itoa(int(least)))
	return out
}

// withinCentury returns the expression for a year of t as [table.knownTo] moves it. The
// 20th century may be written as any year from 1901 to 2000, and is our 1900s.
func (t *table) withinCentury(year string) string {
	if t.precision == "" {
		return year
	}
	return fmt.Sprintf("(%s - IF(%s = %d && %[1]s > 0, 1, 0))", year, t.precision, wikibase.ToCentury)
}

// unitOf returns the unit of a property, if that is a Wikibase's quantity.
func (r *Reader) unitOf(property string) (wikibase.Unit, bool) {
	if r.schema.Wikibase == nil {
		return wikibase.Unit{}, false
	}
	unit, ok := r.schema.Wikibase.Units[property]
	return unit, ok
}

// matchAmounts makes f, which leads to holder, bind the amounts that holder has. Like
// the crawl, it takes them in one unit, and of a dated series only the latest.
func (r *Reader) matchAmounts(f *Fragment, holder string, unit wikibase.Unit) {
	const amountOf, unitOf = wikibase.QuantityAmount, wikibase.QuantityUnit
	amount, toHolder := f.Variable, *f
	if unit.IRI == "" {
		f.Inexpressible = "no fact of the sample has this quantity, so its unit is unknown; name the facts with --having"
		return
	}
	node := suffixed(amount, "node")
	lines, statement := unit.Statements(holder, suffixed(amount, "statement"))
	f.Match, f.Repeats = slices.Concat(f.Match, lines, []string{wikibase.Triple(statement, unit.Value, node)}), true
	if unit.DatedBy != "" {
		r.keepLatest(f, toHolder, holder, statement, unit)
	}
	c := unit.Conversion
	if c.From == "" {
		f.Match = append(f.Match, wikibase.Triple(node, unitOf, rdf.Ref(unit.IRI)), wikibase.Triple(node, amountOf, amount))
		return
	}
	stated, in, si, inSI := suffixed(amount, "stated"), suffixed(amount, "unit"), suffixed(amount, "siNode"), suffixed(amount, "si")
	f.Match = append(f.Match, wikibase.Triple(node, unitOf, in), wikibase.Triple(node, amountOf, stated),
		r.schema.Wikibase.Normalized(unit.Link, statement, node, si), wikibase.Triple(si, unitOf, rdf.Ref(c.From)), wikibase.Triple(si, amountOf, inSI))
	// Adding 0 gives equal numbers one spelling, which a cast alone may not.
	f.bind(amount, spell("IF(%s = %s, xsd:double(STR(%s)) + 0,\n     %s)", in, rdf.Ref(unit.IRI), stated, c.Expression(spell("xsd:double(STR(%s))", inSI))))
}

// keepLatest makes f keep the statements with the latest date among those of their
// holder, or all of them if none has a date.
func (r *Reader) keepLatest(f *Fragment, toHolder Fragment, holder, statement string, unit wikibase.Unit) {
	date, other, otherDate, last := suffixed(f.Variable, "date"), suffixed(f.Variable, "other"), suffixed(f.Variable, "otherDate"), suffixed(f.Variable, "latest")
	lines, _ := unit.Statements(holder, other)
	series := toHolder.clone()
	series.Match = slices.Concat(series.Match, lines, []string{wikibase.Triple(other, unit.Value, suffixed(other, "node")), wikibase.Triple(other, unit.DatedBy, otherDate)})
	series.filter("isLiteral(%s)", otherDate)
	dates := subquery(r.set.Pattern, last, spell("%s (MAX(%s) AS %s)", holder, otherDate, last), series, "GROUP BY "+holder).Match
	dates[0] = "OPTIONAL " + dates[0]
	// These go in Bind: an engine cannot reorder the joins that follow an OPTIONAL.
	f.Bind = slices.Concat(f.Bind, []string{"OPTIONAL { " + wikibase.Triple(statement, unit.DatedBy, date) + " }"}, dates)
	f.filter("!BOUND(%s) || %s = %s", last, date, last)
}

// pooledSeries says why a quantity is unusable, if a search would add up or average its
// amounts for different dates.
func (r *Reader) pooledSeries(path *Column) string {
	w := r.schema.Wikibase
	if w == nil || path.Role != Amount || len(path.Path) > 1 {
		return ""
	}
	if path.Leaf() == r.set.Selector.Statements && w.PointInTime != "" {
		dates, err := r.path([]string{w.PointInTime})
		if r.fail(err); err != nil || dates.support*2 <= path.Support {
			return ""
		}
		return "a dated series, which spade aggregate gives by date"
	}
	// A dump of direct claims has every past value, and none of their dates.
	if _, read := r.unitOf(r.storedLeaf(path.Path)); !read && path.MultiValued*2 > path.Support {
		return "several amounts each, with no dates to tell the latest"
	}
	return ""
}

// nameUnit gives a quantity the label of its unit, and says what was left out of it.
func (r *Reader) nameUnit(t *table) {
	unit, ok := r.unitOf(r.storedLeaf(t.Path))
	if !ok || unit.IRI == "" {
		return
	}
	other := "a unit, which the others lack"
	if unit.IRI != wikibase.NoUnit {
		t.unit = inPlural(r.labelOf(rdf.NewIRI(unit.IRI)))
		other = "another unit than " + t.unit
	}
	t.lose(unit.Others, t.leafLabel, other)
	t.lose(unit.Earlier, t.leafLabel, "not the latest of a dated series")
}

// isWikiBookkeeping reports whether a path ends in a property about the wiki
// itself. A crawl by an earlier release did not mark those, so the label counts too.
func (r *Reader) isWikiBookkeeping(t *table) bool {
	w := r.schema.Wikibase
	return w != nil && r.Corrections[t.Leaf()].Role == "" && (w.Bookkeeping[t.Leaf()] || wikibase.IsBookkeeping(t.leafLabel))
}
