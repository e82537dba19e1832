package attribute

import (
	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// A Column is an attribute of one fact set: what it is, and its values in the
// shapes that it may take in an aggregate.
type Column struct {
	Attribute
	Label string `json:"label"`
	Role  Role   `json:"role"`
	// PathLabel and PathRole are those of the path that a derived attribute is made of.
	PathLabel string `json:"pathLabel"`
	PathRole  Role   `json:"pathRole"`
	// Digest is the same for the columns of a catalog that give every fact the same values.
	Digest uint64 `json:"digest"`
	// Classifies is set for rdf:type and its like.
	Classifies bool `json:"classifies,omitempty"`
	// Extended is set for an attribute that the paper lacks. Only the questions use it.
	Extended bool `json:"extended,omitempty"`
	// LongTail is set for a dimension with too many values for anything but a ranking.
	LongTail bool `json:"longTail,omitempty"`
	// Clerical is set where its name, and nothing surer, suggests that it is [Bookkeeping].
	Clerical bool `json:"clerical,omitempty"`
	// LeafLabel is that of the last step alone. Neighbours counts the steps before
	// it that lead to entities, rather than to nodes that only hold a fact's details.
	LeafLabel  string `json:"leafLabel"`
	Neighbours int    `json:"neighbours,omitempty"`
	// Named is the share of the resources among its values that have a name, and
	// Classes are theirs. Constant is the label of the value, if there is only one.
	Named    float64 `json:"named,omitempty"`
	Classes  []Class `json:"classes,omitempty"`
	Constant string  `json:"constant,omitempty"`
	// Doubts are sentences on how the values were read, such as an ambiguous separator.
	Doubts []string `json:"doubts,omitempty"`
	// Unread says why values that look like amounts or dates could not be read, with an example.
	Unread string `json:"unread,omitempty"`
	Statistics

	// Dimension and Measure are nil where the attribute is not one, and then
	// NotDimension and NotMeasure say why.
	Dimension    *Dimension `json:"dimension,omitempty"`
	Measure      *Measure   `json:"measure,omitempty"`
	NotDimension string     `json:"notDimension,omitempty"`
	NotMeasure   string     `json:"notMeasure,omitempty"`
}

// IsComplete reports whether each of so many facts has a value that can be used.
// Support also counts those that cannot, such as blank nodes.
func (c *Column) IsComplete(facts int) bool {
	full := func(offsets []uint32) bool {
		support, _ := countSupport(offsets)
		return support >= len(offsets)-1
	}
	return c.Support >= facts && (c.Dimension == nil || full(c.Dimension.Offsets)) && (c.Measure == nil || full(c.Measure.Offsets))
}

// Statistics describe an attribute's values over one fact set.
type Statistics struct {
	Support     int       `json:"support"`     // facts with a value
	MultiValued int       `json:"multiValued"` // facts with several
	Values      int       `json:"values"`      // pairs of fact and value
	Distinct    int       `json:"distinct"`
	Kind        ValueType `json:"kind"`
	// Range is that of the numbers, or of the years of dates.
	Range *Range `json:"range,omitempty"`

	// Sharing is the number of facts that reach the same neighbour on a path's
	// last step but one, and Owners the number of such neighbours, both for the
	// typical fact. For a direct property they are 1 and Support.
	Sharing float64 `json:"sharing"`
	Owners  float64 `json:"owners"`
}

// A Loss is a number of values that an attribute leaves out.
type Loss struct {
	Values int    `json:"values"`
	Of     string `json:"of"` // the attribute's label
	Reason string `json:"reason"`
}

// String words the loss as a sentence.
func (l Loss) String() string {
	return human.Count(l.Values, "value", "values") + " of “" + l.Of + "” left out: " + l.Reason + "."
}

// A Range holds the least and the greatest of some numbers.
type Range struct {
	Min float64 `json:"min"`
	Max float64 `json:"max"`
}

// A ValueType is the sort of term that at least four values in five are.
type ValueType string

// The types of value.
const (
	Resources ValueType = "resource"
	Blanks    ValueType = "blank node"
	Numbers   ValueType = "number"
	Dates     ValueType = "date"
	Booleans  ValueType = "boolean"
	Strings   ValueType = "string"
	Mixed     ValueType = "mixed"
)

func (t *table) typeOf(code int) ValueType {
	value := &t.values[code]
	_, numeric := t.number(code)
	switch {
	case value.Kind == rdf.IRI:
		return Resources
	case value.Kind == rdf.Blank:
		return Blanks
	case numeric || value.IsNumeric():
		return Numbers
	case value.IsDate():
		return Dates
	case value.Datatype == vocab.XSDBoolean || value.IsString() && (value.Value == "true" || value.Value == "false"):
		return Booleans
	default:
		return Strings
	}
}

// describe returns the column of t, without its values.
func (r *Reader) describe(t *table) *Column {
	c := &Column{Attribute: t.Attribute, Label: t.label, PathLabel: t.pathLabel, Statistics: statisticsOf(t)}
	c.LeafLabel, c.Doubts, c.Unread = t.leafLabel, t.doubts, t.unread
	c.Classifies = t.Leaf() == r.schema.TypeProperty() && len(t.Derivations) == 0
	if d, derived := derivationNamed(t.Derivation()); derived {
		c.Role = d.role
	} else if r.isWikiBookkeeping(t) {
		c.Role = Bookkeeping
	} else {
		c.Role, c.Clerical = r.roleOf(t, c.Statistics)
		c.Extended = c.Clerical
	}
	return c
}

// describeDerived is describe for a table that is derived from a path.
func (r *Reader) describeDerived(t *table, path *Column) *Column {
	c := r.describe(t)
	c.PathRole, c.LeafLabel, c.Neighbours, c.Clerical = path.Role, path.LeafLabel, path.Neighbours, path.Clerical
	return c
}

func statisticsOf(t *table) Statistics {
	s := Statistics{
		Support: t.support, MultiValued: t.multiValued, Values: len(t.codes), Distinct: len(t.values), Kind: Mixed,
		Sharing: t.owners.sharing, Owners: t.owners.count,
	}
	kinds := make(map[ValueType]int)
	for code := 0; code < len(t.values); {
		kind, n := t.typeOf(code), t.frequencies[code]
		for code++; code < len(t.values) && t.typeOf(code) == kind; code++ {
			n += t.frequencies[code]
		}
		kinds[kind] += n
	}
	for kind, n := range kinds {
		if n*5 >= s.Values*4 {
			s.Kind = kind
		}
	}
	if s.Kind != Numbers && s.Kind != Dates {
		return s
	}
	for code := range t.values {
		n, ok := t.number(code)
		if s.Kind == Dates {
			n, ok = magnitudeOf(t.values[code], Dates)
		}
		if ok && s.Range == nil {
			s.Range = &Range{n, n}
		} else if ok {
			s.Range.Min, s.Range.Max = min(s.Range.Min, n), max(s.Range.Max, n)
		}
	}
	return s
}

// magnitudeOf returns a number, or the year of a date.
func magnitudeOf(value rdf.Term, kind ValueType) (float64, bool) {
	switch kind {
	case Numbers:
		return value.Number()
	case Dates:
		year, ok := value.Year()
		return float64(year), ok
	default:
		return 0, false
	}
}

// IsTime reports whether c groups by years or by other periods of time.
func IsTime(c *Column) bool {
	return c.Dimension != nil && (c.Dimension.Scale == insight.Time || c.Dimension.Scale == insight.Period)
}

// Frequencies returns the number of facts with each key.
func (d *Dimension) Frequencies() []float64 {
	counts := make([]float64, len(d.Keys))
	for _, code := range d.Codes {
		counts[code]++
	}
	return counts
}
