package model

import (
	"regexp"
	"strings"

	"github.com/spade/spade/internal/attribute"
)

// unitNames maps the words and symbols that end a label to their unit, and to what
// that measures. Singulars are left out: the minute of a goal is no duration.
var unitNames = map[string]struct{ unit, quantity string }{
	"milliseconds": {"milliseconds", "duration"}, "ms": {"milliseconds", "duration"}, "seconds": {"seconds", "duration"},
	"minutes": {"minutes", "duration"}, "hours": {"hours", "duration"}, "bytes": {"bytes", "size"},
	"kg": {"kg", "weight"}, "grams": {"grams", "weight"}, "tonnes": {"tonnes", "weight"},
	"km": {"km", "distance"}, "cm": {"cm", "length"}, "mm": {"mm", "length"}, "metres": {"metres", "length"}, "meters": {"meters", "length"},
	"km2": {"km²", "area"}, "hectares": {"hectares", "area"}, "kwh": {"kWh", "energy"}, "mwh": {"MWh", "energy"}, "gwh": {"GWh", "energy"},
	"kw": {"kW", "power"}, "kwp": {"kWp", "power"}, "mw": {"MW", "power"},
	"eur": {"EUR", "amount"}, "usd": {"USD", "amount"}, "gbp": {"GBP", "amount"}, "chf": {"CHF", "amount"},
	"percent": {"%", "percentage"}, "percentage": {"%", "percentage"}, "pct": {"%", "percentage"}, "%": {"%", "percentage"},
}

// extensive quantities grow with the number of things that have them.
var extensive = setOf("area energy power")

// unitSymbols are read more easily than the names that vocabularies of units have.
var unitSymbols = map[string]string{
	"percent": "%", "percentage": "%", "kilowatt hour": "kWh", "degree celsius": "°C", "degrees celsius": "°C", "deg c": "°C", "degree fahrenheit": "°F", "deg f": "°F",
}

var endsInUnit = regexp.MustCompile(`^(?:(.*?)(?: in)? )??[(\[]?(?:in )?([^ ()\[\]]+)[)\]]?$`)

// withUnit moves a unit from the end of a measure's label to where a sentence can
// put it after the number: "mass (kg)" is "mass", in kg.
func (s *Set) withUnit(f *Field) *Field {
	if f.Measure.Unit != "" {
		s.concludeOf(f, "in "+f.Measure.Unit, "its values, its datatype or your correction")
	}
	if countedWords[f.Label] {
		c := *f.Column
		c.Label = "number of " + f.Label
		return f.with(&c)
	}
	parts := endsInUnit.FindStringSubmatch(f.LeafLabel)
	if parts == nil || f.Measure.Unit != "" || f.Derivation() != "" || f.Times != nil || !strings.HasSuffix(f.Label, f.LeafLabel) {
		return f
	}
	named, ok := unitNames[strings.ToLower(parts[2])]
	if !ok || strings.HasSuffix(parts[1], " per") || strings.HasSuffix(parts[1], " of") || named.unit == "%" && f.Range != nil && f.Range.Max <= 1 {
		return f
	}
	c, measure := *f.Column, *f.Measure
	c.Measure, measure.Unit = &measure, named.unit
	if c.Label = strings.TrimSuffix(f.Label, f.LeafLabel) + parts[1]; parts[1] == "" {
		c.Label += named.quantity
	}
	s.concludeOf(f, "in "+named.unit, "its label")
	if f.Adds == Rate && f.Skewed && extensive[named.quantity] && f.Sharing <= 1.01 && !wordsOf(f.Column).include(rateWords) && s.options.Corrections[f.Leaf()].Role == "" {
		f.Adds = Stock
		s.concludeOf(f, additivityWords[Stock], "its unit")
	}
	if named.unit == "bytes" {
		f.mark(0.6, quoted(f.Label)+" is about a file")
	}
	return f.with(&c)
}

// HasNoZero reports whether a measure's zero is a convention, as a temperature's is,
// so that no value is twice another.
func HasNoZero(c *attribute.Column) bool {
	return splitWords(c.Label+" "+c.Measure.Unit).include(intervalWords) || strings.Contains(c.Measure.Unit, "°")
}
