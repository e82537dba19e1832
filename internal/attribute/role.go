package attribute

import (
	"cmp"
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// A Role is what an attribute is to a reader. It decides what may be done with
// it: an amount can be averaged, a postcode cannot.
type Role string

// The roles.
const (
	Amount       Role = "amount"
	CalendarYear Role = "year"
	Date         Role = "date"
	Category     Role = "category"   // few values, each shared by many facts
	Code         Role = "code"       // a category spelled in digits
	Reference    Role = "reference"  // leads to resources that few facts share
	Identifier   Role = "identifier" // tells the facts apart
	Name         Role = "name"
	Text         Role = "text" // prose
	Link         Role = "link" // to an image, a page or the same thing elsewhere
	Coordinate   Role = "coordinate"
	Bookkeeping  Role = "bookkeeping" // about the record rather than the thing
)

func (r Role) isTime() bool { return r == CalendarYear || r == Date }

// roleOf finds the role of a path from its last property: by the user's correction, then
// by a standard vocabulary, and else by its values and the words of its name. clerical
// is set where those words suggest bookkeeping, which they cannot prove.
func (r *Reader) roleOf(t *table, s Statistics) (role Role, clerical bool) {
	property, inverse := Inverse(t.Leaf())
	if t.Times != nil {
		return Amount, false
	}
	if role := r.Corrections[property].Role; role != "" && !inverse {
		return cmp.Or(impliedRoles[role], role), false
	}
	if role := standardRole(property); role != "" {
		return role, false
	}
	words := wordsOf(property, t.leafLabel)
	role = roleOfValues(t, s, words)
	// An amount is clerical only if the word is the head of its name: "area harvested" is not.
	return role, words.include(bookkeepingWords) && (role != Amount || len(words.all) <= 2 || !words.include(amountWords) && words.endsIn(bookkeepingWords))
}

// impliedRoles gives a role to the corrections that only package model tells apart.
var impliedRoles = map[Role]Role{"flow": Amount, "stock": Amount, "rate": Amount, "series": Category}

func roleOfValues(t *table, s Statistics, words nameWords) Role {
	// The share of distinct values among those of the property's own subjects.
	distinct := float64(s.Distinct) / float64(max(1, t.owners.values))
	switch {
	case words.endsIn(linkWords) && distinct > 0.5, s.Kind != Numbers && t.share(isLink) > 0.5:
		return Link
	case s.Kind == Dates:
		return Date
	case s.Kind == Numbers:
		return numberRole(t, s, words, distinct)
	case s.Kind == Strings || s.Kind == Mixed:
		return stringRole(t, words, distinct)
	case s.Kind == Blanks || distinct > 0.5:
		return Reference
	default:
		return Category
	}
}

func numberRole(t *table, s Statistics, words nameWords, distinct float64) Role {
	whole := !t.hasFractions()
	counted := words.include(amountWords)
	switch {
	case words.include(coordinateWords), !whole && (words.endsInSuffix("long") || words.endsInSuffix("poslat")) && s.Range != nil && s.Range.Min >= -180 && s.Range.Max <= 180:
		return Coordinate
	case t.unit != "" && (!strings.HasPrefix(t.unit, "year") || !whole || !seemYears(t, nameWords{})):
		return Amount
	case whole && seemYears(t, words):
		return CalendarYear
	case whole && (len(words.all) > 1 && keyPrefixes[words.all[0]] || endsInID.MatchString(t.leafLabel)):
		return Code
	case words.endsIn(clockWords) && s.Range != nil && s.Range.Min > 1e8:
		return Identifier // a Unix timestamp
	case distinct > 0.98 && s.Distinct > fewNumbers && words.allIn(codeWords):
		return Identifier
	case whole && !counted && distinct > 0.9 && (words.endsIn(codeWords) || seemCodes(t, s) || seemSerial(t, s)):
		return Identifier
	case whole && words.endsIn(codeWords) && !slices.Contains(words.all, "of") && !spansMagnitudes(t, s), whole && !counted && seemCodes(t, s):
		return Code
	default:
		return Amount
	}
}

// endsInID matches a name in a script that has no spaces.
var endsInID = regexp.MustCompile(`[^\x00-\x7F]ID$`)

// spansMagnitudes reports whether numbers are of many sizes and far apart, as counts
// are. Codes are consecutive, or have one length.
func spansMagnitudes(t *table, s Statistics) bool {
	const many = 50
	widths := make(map[int]int)
	for code, frequency := range t.frequencies {
		widths[len(t.values[code].Value)] += frequency
	}
	return s.Distinct > many && s.Range != nil && s.Range.Max > 10*float64(s.Distinct) && len(widths) > 2 &&
		slices.Max(slices.Collect(maps.Values(widths)))*10 < s.Values*7
}

func seemYears(t *table, words nameWords) bool {
	within := func(low, high float64) float64 {
		return t.share(func(value rdf.Term) bool {
			n, _ := value.Number()
			return low <= n && n <= high
		})
	}
	if words.include(yearWords) {
		return within(1000, 2200) > 0.8
	}
	// If the name does not say so, the years must be recent, and not all round.
	round := t.share(func(value rdf.Term) bool { return strings.HasSuffix(value.Value, "0") })
	return !words.include(amountWords) && within(1400, 2100) > 0.98 && within(1800, 2040) > 0.8 && round < 0.9
}

// seemCodes looks for what no amount has: leading zeros, or strings that are
// all of one considerable length.
func seemCodes(t *table, s Statistics) bool {
	padded := t.share(func(v rdf.Term) bool {
		return v.IsString() && len(v.Value) > 1 && v.Value[0] == '0' && v.Value[1] != '.'
	})
	if padded > 0.01 || s.Range == nil {
		return true
	}
	width := len(rdf.NewInteger(int64(s.Range.Max)).Value)
	return width >= 5 && t.share(func(v rdf.Term) bool { return v.IsString() && len(v.Value) == width }) > 0.98
}

// seemSerial recognises serial numbers: many are close together, yet hardly any are equal.
// Two amounts are as likely to be equal as to differ by any one small step.
func seemSerial(t *table, s Statistics) bool {
	numbers := slices.DeleteFunc(slices.Clone(t.numbers), math.IsNaN)
	slices.Sort(numbers)
	repeats := t.owners.values - s.Distinct
	for _, width := range []int{1, 10} {
		near := 0
		for i := 1; i < len(numbers); i++ {
			if numbers[i]-numbers[i-1] <= float64(width) {
				near++
			}
		}
		if expected := near / width; expected >= 15 && repeats*10 < expected {
			return true
		}
	}
	return false
}

func stringRole(t *table, words nameWords, distinct float64) Role {
	const proseWords = 6
	prose := t.share(func(value rdf.Term) bool { return strings.Count(strings.TrimSpace(value.Value), " ")+1 >= proseWords })
	switch {
	case t.share(isGeometry) > 0.5:
		return Coordinate
	case (words.endsIn(nameEndings) || words.endsInSuffix("name")) && distinct > 0.3:
		return Name
	case distinct > 0.2 && (prose > 0.3 && !mostlyRepeats(t) || words.include(textWords)):
		return Text
	case distinct <= 0.5:
		return Category
	case t.share(func(value rdf.Term) bool { return strings.ContainsAny(value.Value, "0123456789@") }) > 0.5:
		return Identifier
	default:
		return Name
	}
}

// mostlyRepeats reports whether most values are those of several facts.
func mostlyRepeats(t *table) bool {
	const several = 5
	repeated := 0
	for _, frequency := range t.frequencies {
		if frequency >= several {
			repeated += frequency
		}
	}
	return len(t.Path) == 1 && repeated*2 > len(t.codes)
}

func (t *table) hasFractions() bool {
	for code, frequency := range t.frequencies {
		if t.numbers[code] == math.Trunc(t.numbers[code]) || frequency == 0 {
			continue
		}
		// A misspelt number counts too, such as "1.5"^^xsd:integer.
		if n, _ := t.values[code].Number(); n != math.Trunc(n) {
			return true
		}
	}
	return false
}

var fileName = regexp.MustCompile(`(?i)\.(jpe?g|png|gif|svg|tiff?|webp|pdf|html?|php|aspx?|og[gv]|mp[34]|wav|webm)(\?.*)?$`)

func isLink(value rdf.Term) bool {
	if value.Kind == rdf.Literal && (strings.HasPrefix(value.Value, "http://") || strings.HasPrefix(value.Value, "https://")) {
		return true
	}
	return value.Datatype == vocab.XSD+"anyURI" || strings.HasPrefix(value.Value, "mailto:") || namesFile(value.Value)
}

// namesFile reports whether text ends like the name of a file. It runs the pattern only
// if there is a dot near the end.
func namesFile(text string) bool {
	const longestExtension = 6 // bytes
	tail := text[max(0, len(text)-40):]
	if !strings.Contains(tail, "?") {
		tail = tail[max(0, len(tail)-longestExtension):]
	}
	return strings.Contains(tail, ".") && fileName.MatchString(tail)
}

func isGeometry(value rdf.Term) bool {
	return strings.HasPrefix(value.Datatype, "http://www.opengis.net/") || strings.HasSuffix(value.Datatype, "#Geometry")
}
