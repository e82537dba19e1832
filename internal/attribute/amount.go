package attribute

import (
	"cmp"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// An amount is a parsed literal, such as "−1 234,5 kg".
type amount struct {
	before, after string // the symbols of its unit
	number        string // with its separators, without sign or exponent
	exponent      bool
	unit          unitKey
	listed        bool // the unit is certainly one
}

// A unitKey tells units apart. It is zero for a bare number.
type unitKey struct{ datatype, name string }

const sign = "(-|[+]|−)?"

var amountParts = regexp.MustCompile(`^[\pZ]*[-+−]?([^-+−.,0-9\pZ]{1,4})?[\pZ]*[-+−]?` +
	`([.,]?[0-9]+(?:[.,'’\pZ][0-9]+)*)([eE][-+]?[0-9]{1,2})?([\pZ]*)([^-+−.,0-9\pZ][^\pZ]*)?[\pZ]*$`)

func parseAmount(value rdf.Term) (a amount, ok bool) {
	if !mayBeNumeral(value) {
		return a, false
	}
	m := amountParts.FindStringSubmatch(value.Value)
	if m == nil || m[1] != "" && m[5] != "" {
		return a, false
	}
	a = amount{before: m[1], number: m[2], exponent: m[3] != "", after: m[5], listed: true}
	switch {
	case hasUnitInside(value.Datatype) && rdf.Writable(value.Datatype):
		a.unit = unitKey{value.Datatype, cmp.Or(unitNames[a.after], a.after)}
		return a, a.after != ""
	case namesUnit(value.Datatype):
		a.unit = unitKey{value.Datatype, unitOfDatatype(value.Datatype)}
		return a, a.unit.name != "" && a.before+a.after == ""
	case !value.IsString() && !value.IsNumeric():
		return a, false
	case a.before != "":
		a.unit.name = unitBefore(a.before)
	case a.after != "":
		a.unit.name, a.listed = unitAfter(a.after, m[4] != "")
	default:
		return a, true
	}
	return a, a.unit.name != ""
}

// An amountTally describes the amounts of a column that are in one unit.
type amountTally struct {
	unitKey
	votes            separatorVotes
	before, after    map[string]bool
	facts, spellings int
	plain            int // facts whose value is a number as it stands
	padded           int // facts whose value has a leading zero
	lengths          map[int]bool
	text             bool // some dot is in a string, not in a typed number
	exponent, listed bool
}

func (t *amountTally) add(value rdf.Term, a amount, weight int) {
	t.votes.add(a.number, weight)
	t.before[a.before], t.after[a.after], t.lengths[len(a.number)] = true, true, true
	t.facts, t.spellings = t.facts+weight, t.spellings+1
	t.exponent, t.listed = t.exponent || a.exponent, a.listed
	t.text = t.text || value.IsString() && strings.Contains(a.number, ".")
	if isNumber(value) {
		t.plain += weight
	}
	if len(a.number) > 1 && a.number[0] == '0' && a.number[1] != '.' && a.number[1] != ',' {
		t.padded += weight
	}
}

// seemCodes recognises numbers with leading zeros, and long ones of one length, such as
// telephone and tax numbers.
func (t *amountTally) seemCodes() bool {
	long := len(t.lengths) == 1 && t.spellings > 1 && slices.Max(slices.Collect(maps.Keys(t.lengths))) >= len("123 456 789")
	return t.padded*20 > t.facts && t.votes.either == 0 || long && t.name == "" && t.votes.either == 0
}

// amounts detects numbers with separators or with units.
func (d *detector) amounts() *notation {
	isAmount := func(value rdf.Term) bool {
		_, ok := parseAmount(value)
		return ok
	}
	if d.namedAsCode || d.role.isTime() || !d.inSample(isAmount) || d.arePlainNumbers() {
		return nil
	}
	tallies := d.tallyAmounts()
	all, unlisted := 0, 0
	for _, t := range tallies {
		all += t.facts
		if !t.listed {
			unlisted += t.facts
		}
	}
	if !d.most(all) {
		return nil
	}
	t := tallies[0]
	switch {
	case d.role == Amount:
	case t.seemCodes(), !t.listed && (!d.most(t.facts) || t.spellings < 5), t.listed && !d.most(all-unlisted):
		return nil
	}
	style, sure := t.votes.style(d.words.include(countWords) || unitBefore(t.name) != "")
	if !t.text && t.votes.comma+t.votes.commas == 0 {
		style, sure = decimalPoint, true // typed numbers always have a decimal point
	}
	if !sure && t.votes.example != "" {
		d.doubts = append(d.doubts, separatorDoubt(d.label, t.votes.example, style))
	}
	if t.name == "" && (t.plain == t.facts && style == decimalPoint || t.exponent) && d.most(t.plain) {
		return nil
	}
	return d.amountNotation(t, style)
}

// countWords name what is counted in whole numbers.
var countWords = setOf("population inhabitants residents count employees visitors attendance votes einwohner inwoners habitants habitantes")

// arePlainNumbers recognises the usual column, which needs no notation: its
// numbers are typed, or are strings in which no dot could separate thousands.
func (d *detector) arePlainNumbers() bool {
	grouped, fractions := 0, 0
	for code, value := range d.values {
		_, numeric := d.number(code)
		switch dot := strings.IndexByte(value.Value, '.'); {
		case d.weights[code] == 0:
		case !numeric:
			if mayBeNumeral(value) {
				return false
			}
		case dot < 0:
		case value.IsString() && dot == len(value.Value)-len(".234"):
			grouped++
		default:
			fractions++
		}
	}
	return grouped <= fractions
}

// tallyAmounts returns a tally for each unit, the commonest first.
func (d *detector) tallyAmounts() []*amountTally {
	amounts, names := make(map[int]amount), make(map[string]bool)
	for code, value := range d.values {
		if a, ok := parseAmount(value); ok {
			amounts[code], names[a.unit.name] = a, true
		}
	}
	tallies := make(map[unitKey]*amountTally)
	for code, a := range amounts {
		if !a.listed && names[a.unit.name+"s"] { // 1 page, 2 pages
			a.unit.name += "s"
		}
		if tallies[a.unit] == nil {
			tallies[a.unit] = &amountTally{unitKey: a.unit, before: map[string]bool{}, after: map[string]bool{}, lengths: map[int]bool{}}
		}
		tallies[a.unit].add(d.values[code], a, d.weights[code])
	}
	return slices.SortedFunc(maps.Values(tallies), func(a, b *amountTally) int {
		return cmp.Or(cmp.Compare(b.facts, a.facts), cmp.Compare(a.name, b.name), cmp.Compare(a.datatype, b.datatype))
	})
}

func separatorDoubt(label, example string, style *numberStyle) string {
	fraction, whole := strings.Replace(example, ",", ".", 1), strings.NewReplacer(",", "", ".", "").Replace(example)
	read, other := whole, fraction
	if strings.ContainsAny(example, style.marks) {
		read, other = fraction, whole
	}
	return "The values of " + quoted(label) + " do not show what their separator means: " +
		quoted(example) + " was read as " + read + ", but may be " + other + "."
}

// spellsANumberTwice reports whether steps leave two spellings of one number.
func spellsANumberTwice(values []rdf.Term, steps substitutions) bool {
	spellings := make(map[float64]string)
	for _, value := range values {
		text := steps.apply(value.Value)
		if n, err := strconv.ParseFloat(text, 64); err == nil {
			if other, seen := spellings[n]; seen && other != text {
				return true
			}
			spellings[n] = text
		}
	}
	return false
}

func (d *detector) amountNotation(t *amountTally, style *numberStyle) *notation {
	number := style.pattern
	scientific := t.exponent && style == decimalPoint
	if scientific {
		number += "([eE][-+]?[0-9]{1,2})?"
	}
	var forms []string
	var steps substitutions
	if t.before[""] && t.after[""] && len(t.before)+len(t.after) == 2 {
		forms = append(forms, sign+number)
	}
	if symbols := alternatives(t.before); symbols != "" {
		forms = append(forms, "("+sign+symbols+space+"*|"+symbols+space+"*"+sign+")"+number)
		steps = steps.then(symbols, "")
	}
	if symbols := alternatives(t.after); symbols != "" {
		forms = append(forms, sign+number+space+"*"+symbols)
		steps = steps.then(symbols+space+"*$", "") // it may have digits of its own
	}
	if d.sampled || d.containing("−") > 0 {
		steps = steps.then("−", "-")
	}
	if scientific {
		steps = steps.then("[^-0-9.eE]", "")
	} else {
		steps = steps.then("[^-0-9"+style.marks+"]", "")
	}
	if style != decimalPoint {
		steps = steps.then(",", ".")
	}
	datatype := vocab.XSDDecimal
	if scientific || slices.Max(slices.Collect(maps.Keys(t.lengths))) > exactDigits {
		datatype = vocab.XSDDouble
	}
	// Adding 0 makes one term of 1.0 and 1.00, which a cast alone may not. RDF4J keeps
	// decimals apart even then, so their trailing zeros are cut.
	canonical := steps
	if datatype == vocab.XSDDecimal && (d.sampled || spellsANumberTwice(d.values, steps)) {
		canonical = steps.then("([.][0-9]*[1-9])0+$|([0-9])[.]0+$", "$1$2")
	}
	return &notation{
		pattern: regexp.MustCompile("^" + space + "*(" + strings.Join(forms, "|") + ")" + space + "*$"),
		read: func(spelling string) rdf.Term {
			n, _ := strconv.ParseFloat(steps.apply(spelling), 64)
			return numberTerm(n, datatype)
		},
		expression: rdf.Ref(datatype) + "(" + canonical.expression() + ") + 0",
		datatype:   t.datatype,
		unit:       t.name,
		whyDropped: func(value rdf.Term) string {
			switch a, ok := parseAmount(value); {
			case !ok || a.unit == t.unitKey:
				return "not a number as the others are written"
			case t.name == "":
				return "a unit, which the others lack"
			case a.unit.name == "":
				return "no unit, where the others are in " + t.name
			default:
				return "another unit than " + t.name
			}
		},
	}
}

// alternatives returns a pattern for any of the symbols but "", or "" for none.
func alternatives(symbols map[string]bool) string {
	var patterns []string
	for _, symbol := range slices.Backward(slices.Sorted(maps.Keys(symbols))) { // "mins" before "min"
		if symbol != "" {
			patterns = append(patterns, regexp.QuoteMeta(symbol))
		}
	}
	if patterns == nil {
		return ""
	}
	return "(" + strings.Join(patterns, "|") + ")"
}

func numberTerm(n float64, datatype string) rdf.Term {
	format := byte('f')
	if datatype == vocab.XSDDouble && math.Abs(n) >= 1e15 {
		format = 'e'
	}
	return rdf.NewLiteral(strconv.FormatFloat(n+0, format, -1, 64), datatype) // -0 + 0 is 0
}
