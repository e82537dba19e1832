package attribute

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// Limits that follow from how people read tables rather than from a graph.
const (
	fewNumbers       = 12  // distinct numbers that need no bins
	manyNumbers      = 100 // distinct numbers that are no dimension without bins
	maxValuesPerFact = 12  // beyond this a fact is in so many groups that they are all alike
	maxSharing       = 5   // facts of one neighbour, for its measure to count as theirs
	fewOwners        = 30  // neighbours that are too few to be evidence
)

func (r *Reader) isFrequent(support int) bool {
	return support >= 2 && float64(support) >= r.MinSupport*float64(r.facts.facts())
}

// isIndicator reports whether c is an amount of a data cube's observations. A cube may
// have a property for each of many indicators, so that each is rare.
func (r *Reader) isIndicator(c *Column) bool {
	const fewest = 24
	return r.set.Selector.Class == qbObservation && c.Role == Amount && len(c.Path) == 1 && len(c.Derivations) == 0 && c.Support >= fewest
}

const qbObservation = "http://purl.org/linked-data/cube#Observation"

// whyUnusable says why neither an attribute nor anything built on it is of use, or returns "".
func (r *Reader) whyUnusable(c *Column, t *table) string {
	switch {
	case !r.isFrequent(c.Support) && !r.isIndicator(c):
		return fmt.Sprintf("too rare: %s of the facts have it", human.Percent(float64(c.Support)/float64(t.facts())))
	case c.Role == Bookkeeping:
		return "about the record, not the thing"
	case c.Role == Link:
		return "a link to an image, a page or another record"
	case r.returnsToFact(t):
		return "leads back to the fact itself"
	default:
		return ""
	}
}

var noDimensionRoles = map[Role]string{
	Identifier: "an identifier",
	Name:       "a name",
	Text:       "prose; its keywords are used",
	Coordinate: "a coordinate",
	Date:       "a date; its year and decade are used",
}

func (r *Reader) whyNoDimension(c *Column, t *table) string {
	direct := len(c.Derivations) == 0
	switch {
	case noDimensionRoles[c.Role] != "":
		return noDimensionRoles[c.Role]
	case c.Role == CalendarYear && direct:
		return "a year; used through year() and decade()"
	case c.Kind == Blanks:
		return "its values are blank nodes"
	case direct && IsInverse(c.Leaf()) && c.MultiValued*10 > c.Support:
		return "the other side of a link; it is counted"
	case c.Distinct < 2 || c.Values == c.Distinct*c.Support:
		return "the same for all facts"
	case direct && isProxyForOwner(c, t):
		return "stands in for " + t.parent.label
	case c.Role == Amount && describesFewNeighbours(c):
		return whyNoMeasure(c)
	case c.Distinct > r.MaxValues || c.Distinct*2 > c.Values,
		c.Role == Amount && c.Distinct > fewNumbers && (c.Distinct > manyNumbers || c.Distinct*10 > c.Support):
		return "too many values: " + human.Int(c.Distinct)
	case c.Values > maxValuesPerFact*c.Support:
		return "too many values for each fact: " + human.Int(c.Values/c.Support)
	default:
		return ""
	}
}

// hasLongTail reports whether an attribute with too many values for a dimension can
// still be ranked, or serve as the time of a series.
func (r *Reader) hasLongTail(c *Column, t *table) bool {
	const leastLead = 3 // facts
	if c.Distinct < 2 || c.Kind == Blanks || c.Values == c.Distinct*c.Support || IsInverse(c.Leaf()) && c.MultiValued*10 > c.Support {
		return false
	}
	if len(c.Derivations) > 0 {
		return c.Role.isTime() && c.Distinct <= r.MaxValues
	}
	words := wordsOf(c.Leaf(), c.LeafLabel)
	switch repeated := slices.Max(t.frequencies) >= leastLead; {
	case isProxyForOwner(c, t) && c.Neighbours > 0:
		return false
	case c.Role == Category:
		return true
	case c.Role == Reference:
		return repeated || len(c.Path) == 1 && c.MultiValued == 0 && c.Named > 0.5 && c.Distinct <= 20*r.MaxValues
	case c.Role == Name && len(c.Path) == 2 && slices.Contains(vocab.LabelProperties(), c.Leaf()):
		// Where neighbours are copies of a few things, only the name tells which are the same.
		return c.Distinct*2 <= len(t.parent.values)
	default: // names of others, such as authors given as text
		return c.Role == Name && repeated && standardRole(c.Leaf()) == "" && !words.endsIn(nameEndings) && !words.endsInSuffix("name") && c.Distinct*10 < t.owners.values*9
	}
}

// isProxyForOwner reports whether a path's values each belong to one neighbour,
// as a head of state does to a country: they split the facts as the neighbours do.
func isProxyForOwner(c *Column, t *table) bool {
	return len(c.Path) > 1 && float64(c.Distinct) > 0.8*float64(t.owners.values) && t.parent.share(isIRI) > 0.5
}

// describesFewNeighbours reports whether the facts take their values from so few
// neighbours that those are little evidence.
func describesFewNeighbours(c *Column) bool { return c.Sharing > maxSharing && c.Owners < fewOwners }

var noMeasureRoles = map[Role]string{
	CalendarYear: "a year, not an amount",
	Code:         "a code, not an amount",
	Identifier:   "an identifier",
	Coordinate:   "a coordinate",
}

func whyNoMeasure(c *Column) string {
	switch {
	case c.Role != Amount:
		return cmp.Or(noMeasureRoles[c.Role], "not an amount")
	case c.Distinct < 2:
		return "the same for all facts"
	case c.Sharing > maxSharing:
		return "belongs to neighbours that many facts share"
	default:
		return ""
	}
}

// holdsSeries recognises a link to records of just a time and a number, such as
// a meter's readings. They are a fact set of their own, with the time as a key.
func holdsSeries(path *Column, further []*Column) bool {
	var roles []Role
	for _, c := range further {
		if len(c.Path) == len(path.Path)+1 && len(c.Derivations) == 0 && !c.Classifies {
			roles = append(roles, c.Role)
		}
	}
	return path.MultiValued > 0 && path.Distinct == path.Values &&
		len(roles) == 2 && slices.Contains(roles, Amount) && slices.ContainsFunc(roles, Role.isTime)
}

// returnsToFact reports whether most facts are among their own values.
func (r *Reader) returnsToFact(t *table) bool {
	if !t.resources.Intersects(r.facts.resources) {
		return false
	}
	returning := 0
	for fact := range t.facts() {
		self := r.facts.nodes[r.facts.codes[fact]]
		if slices.ContainsFunc(t.of(fact), func(code uint32) bool {
			return t.nodes[code] == self && t.values[code].Kind != rdf.Literal
		}) {
			returning++
		}
	}
	return returning*2 > t.support
}
