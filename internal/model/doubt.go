package model

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/label"
	"github.com/spade/spade/internal/vocab"
)

// A doubt is a reason why an attribute matters less than its figures suggest.
type doubt struct {
	factor float64
	reason string // follows the attribute's label
	holds  func(c *attribute.Column) bool
}

var doubts = []doubt{
	// By a standard vocabulary.
	{0.2, "says where the record came from", through(vocab.DC+"source", vocab.DCTerms+"source", prov+"wasGeneratedBy", prov+"wasAttributedTo")},
	{0.35, "says what time the record covers, not when anything happened", through(vocab.DCTerms+"temporal", vocab.Schema+"temporalCoverage")},
	{0.6, "is about the rights to the record", through(vocab.DCTerms+"license", vocab.DCTerms+"rights", vocab.DCTerms+"rightsHolder", vocab.DC+"rights", vocab.Schema+"license")},
	{0.1, "is a shape on a map", through(geosparql+"hasGeometry", geosparql+"hasDefaultGeometry", vocab.Schema+"geo")},
	{0.05, "is a place in a publication", through(
		bibo+"volume", bibo+"issue", bibo+"pageStart", bibo+"pageEnd",
		vocab.Schema+"volumeNumber", vocab.Schema+"issueNumber", vocab.Schema+"pageStart", vocab.Schema+"pageEnd",
	)},
	{0.85, "says less than what the sensor observes", through(sensorProperties...)},

	// By the words of its name.
	{0.1, "seems to be about the record, not the thing", func(c *attribute.Column) bool { return c.Clerical }},
	{0.25, "seems to say who keeps the record", groupsBy(keeperWords)},
	{0.2, "seems to say how a value is written", groupsBy(notationWords)},
	{0.3, "is a part of a person's name", groupsBy(personalWords)},
	{0.45, "is a remark that many facts repeat", groupsBy(remarkWords)},
	{0.7, "says when things ended, which is less telling than when they began", func(c *attribute.Column) bool {
		return IsTime(c) && splitWords(c.PathLabel).include(endWords)
	}},
	{0.05, "is an angle, whose average means nothing", func(c *attribute.Column) bool {
		return c.Role == attribute.Amount && !IsCount(c) && splitWords(c.LeafLabel).endIn(angleWords)
	}},
	{0.3, "is a part of a date", groupsBy(setOf("month"))},
	{0.2, "seems to be a bound on another value", func(c *attribute.Column) bool {
		words := splitWords(c.LeafLabel)
		return words.include(boundWords) && !IsNominal(c) || slices.Contains(words, "latest")
	}},

	// By how it reads.
	{0.3, "is a property with no name", func(c *attribute.Column) bool {
		return label.IsOpaque(c.Leaf(), c.LeafLabel) && !numberedWord.MatchString(c.LeafLabel)
	}},
	{0.4, "is an abbreviation", func(c *attribute.Column) bool { return abbreviated.MatchString(c.LeafLabel) }},
	{0.7, "has a clipped word", func(c *attribute.Column) bool {
		return !label.IsOpaque(c.Leaf(), c.LeafLabel) && slices.ContainsFunc(strings.Fields(c.LeafLabel), isClipped)
	}},
	{0.4, "is hard to put into words", func(c *attribute.Column) bool {
		return IsCount(c) && !label.IsNoun(c.PathLabel) && !label.IsParticiple(c.PathLabel)
	}},
	{0.4, "is a code", func(c *attribute.Column) bool { return c.Role == attribute.Code }},
	{0.3, "has no query to prove it", func(c *attribute.Column) bool { return c.Dimension != nil && c.Dimension.Fragment.Inexpressible != "" }},
}

var (
	// numberedWord matches the names of a table's repeated columns, such as "type1".
	numberedWord = regexp.MustCompile(`^\pL{4,} ?[1-9]$`)
	// abbreviated matches the likes of "flowRT4".
	abbreviated = regexp.MustCompile(`\p{Ll}\p{Lu}{2,}[0-9]`)
)

// doubtsOfMeaning marks down what a property's name or vocabulary shows to matter less.
func doubtsOfMeaning(c *attribute.Column) Marks {
	var marks Marks
	for _, d := range doubts {
		if d.holds(c) {
			marks = marks.With(d.factor, quoted(c.Label)+" "+d.reason)
		}
	}
	return marks
}

// through holds for the paths that take one of the properties.
func through(properties ...string) func(*attribute.Column) bool {
	return func(c *attribute.Column) bool {
		return slices.ContainsFunc(c.Path, func(step string) bool { return among(step, properties) })
	}
}

// groupsBy holds for the dimensions whose name ends in one of the words, or in two
// that make one, as "time zone" does.
func groupsBy(set map[string]bool) func(*attribute.Column) bool {
	return func(c *attribute.Column) bool {
		w := splitWords(c.LeafLabel)
		return IsNominal(c) && c.Derivation() == "" && (w.endIn(set) || len(w) > 1 && set[w[len(w)-2]+w[len(w)-1]])
	}
}

// isClipped reports a short word of Latin letters that has no vowel, or that ends in a digit.
func isClipped(word string) bool {
	if strings.ContainsFunc(word, func(r rune) bool { return r > unicode.MaxASCII || !unicode.IsLower(r) && !unicode.IsDigit(r) }) || word[0] <= '9' {
		return false
	}
	_, isUnit := unitNames[word]
	return !isUnit && len(word) <= 5 && (!strings.ContainsAny(word, "aeiouy") || word[len(word)-1] <= '9')
}
