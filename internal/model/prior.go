package model

import (
	"math"
	"slices"
	"strings"
	"unicode"

	"gonum.org/v1/gonum/floats"

	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/label"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/internal/wikibase"
)

var derivationPenalties = map[string]Penalty{
	attribute.Count:       {0.8, "a number of values says much about how the graph is kept"},
	attribute.Keyword:     {0.25, "a word of a text is weak evidence"},
	attribute.Lang:        {0.4, "the language of a text is rarely the point"},
	attribute.Bin:         {0.6, "ranges of a number are harder to read"},
	attribute.MonthOfYear: {0.5, "a season is rarely the point"},
	attribute.Hour:        {0.9, "the time of day is a detail"},
}

// priorPenalties returns the penalties of an attribute that is hard to explain or rarely of interest.
func priorPenalties(c *attribute.Column) Penalties {
	const fewOwners = 15
	perStep := 0.85
	if c.MultiValued*10 > c.Support {
		perStep = 0.65 // the values of several neighbours are mixed
	}
	if len(c.Path) == 2 && (attribute.IsTime(c) && c.Path[0] == qb+"dataSet" || c.Path[0] == ofSlice && c.Derivation() == "" && !c.Classifies) {
		return nil // a cube may state once what holds for many observations
	}
	nameless := len(c.Path) - 1 - c.Neighbours
	penalties := Penalties{}.With(math.Pow(perStep, float64(c.Neighbours))*math.Pow(0.98, float64(nameless)), quoted(c.Label)+" is reached by a path")
	penalties = penalties.With(math.Pow(0.985, float64(min(3, strings.Count(c.LeafLabel, " ")))), quoted(c.Label)+" is long")
	if penalty, ok := derivationPenalties[c.Derivation()]; ok {
		penalties = append(penalties, penalty)
	}
	if c.Classifies {
		penalties = penalties.With(math.Pow(0.5, float64(len(c.Path))), "classes say more of the schema than of the things")
	}
	if isInverse(c) && (IsCount(c) || strings.ContainsAny(c.Label, "(“") || strings.HasSuffix(c.LeafLabel, " of")) {
		penalties = penalties.With(0.35, quoted(c.Label)+" follows a link backwards, and is better told from its other end")
	}
	if len(c.Path) > 1 && strings.Contains(c.Label, "“") {
		penalties = penalties.With(0.4, quoted(c.Label)+" is hard to put into words")
	}
	if len(c.Path) > 1 && slices.Contains(holder(c), c.Leaf()) {
		penalties = penalties.With(0.3, quoted(c.Label)+" takes one link twice")
	}
	if c.Neighbours > 0 && c.Owners < fewOwners {
		penalties = penalties.With(0.6, quoted(c.Label)+" belongs to a handful of neighbours")
	}
	return append(penalties, penaltiesOfMeaning(c)...)
}

// A priorRule lowers the prior weight of the attributes that it holds for.
type priorRule struct {
	factor float64
	reason string // follows the attribute's label
	holds  func(c *attribute.Column) bool
}

var priorRules = []priorRule{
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
	{0.25, "seems to say who keeps the record", groupsBy(curatorWords)},
	{0.2, "seems to say how a value is written", groupsBy(notationWords)},
	{0.3, "is a part of a person's name", groupsBy(personalWords)},
	{0.45, "is a remark that many facts repeat", groupsBy(remarkWords)},
	{0.7, "says when things ended, which is less telling than when they began", func(c *attribute.Column) bool {
		return attribute.IsTime(c) && splitWords(c.PathLabel).include(endWords)
	}},
	{0.05, "is an angle, whose average means nothing", func(c *attribute.Column) bool {
		return c.Role == attribute.Amount && !IsCount(c) && splitWords(c.LeafLabel).endIn(angleWords)
	}},
	{0.3, "is a part of a date", groupsBy(monthWords)},
	{0.2, "seems to be a bound on another value", func(c *attribute.Column) bool {
		words := splitWords(c.LeafLabel)
		return words.include(boundWords) && !IsNominal(c) || words.include(latestWords)
	}},

	// By how readable its label is.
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

// penaltiesOfMeaning returns the penalties that a property's name or vocabulary gives.
func penaltiesOfMeaning(c *attribute.Column) Penalties {
	var penalties Penalties
	for _, d := range priorRules {
		if d.holds(c) {
			penalties = penalties.With(d.factor, quoted(c.Label)+" "+d.reason)
		}
	}
	return penalties
}

// through holds for the paths that use one of the properties.
func through(properties ...string) func(*attribute.Column) bool {
	return func(c *attribute.Column) bool {
		return slices.ContainsFunc(c.Path, func(step string) bool { return among(step, properties) })
	}
}

// groupsBy holds for the dimensions whose name ends in a listed word, which may be written as two
// ("time zone").
func groupsBy(list wordList) func(*attribute.Column) bool {
	return func(c *attribute.Column) bool {
		w := splitWords(c.LeafLabel)
		return IsNominal(c) && c.Derivation() == "" && (w.endIn(list) || len(w) > 1 && list.has(w[len(w)-2]+w[len(w)-1]))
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

// weighValues penalizes a dimension whose values mean little to a reader.
func (s *AnnotatedSet) weighValues(f *Field) {
	d := f.Dimension
	if len(d.Keys) == 0 {
		return
	}
	counts := d.Frequencies()
	top := commonest(counts, 50)
	var all, opaque float64
	for _, code := range top {
		if all += counts[code]; IsOpaque(d.Keys[code], d.Labels[code]) && !among(f.Leaf(), featureProperties) {
			opaque += counts[code]
		}
	}
	if named, least := 1-opaque/all, 0.3; f.Role != attribute.Code {
		if s.declaresObservations() {
			least = 0.65 // a cube has no other dimensions to use
		}
		f.penalize(least+(1-least)*named*named, "values of "+quoted(f.Label)+" have no names")
	}
	if !f.IsSelf() && len(top) > 3 && !slices.ContainsFunc(top[:3], func(code int) bool { return !yearRange.MatchString(d.Labels[code]) }) && f.Kind == attribute.Strings {
		f.penalize(0.2, "the values of "+quoted(f.Label)+" are spans of years, which may overlap")
	}
	const many = 12
	switch {
	case f.IsSelf() || IsDemographic(f.Column) || IsPlace(f.Column) || among(f.Leaf(), featureProperties):
	case f.Role == attribute.Name && len(f.Path) > 1: // its label says that it is a name
		f.penalize(0.8, "one name may stand for several")
	case f.Role == attribute.Name:
		f.penalize(0.55, "one name, given as text, may stand for several")
	case f.Distinct < many || f.Kind != attribute.Resources:
		f.penalize(0.84, "a reader cares more for things with names than for kinds")
	}
	if wordsOf(f.Column).include(placeWords) && f.Values*4 > f.Support*5 && len(f.Classes) < 2 && s.nests(d, top, counts) {
		s.concludeOf(f, "places of several levels, such as countries and their cities", "the facts of some values nearly all have another value too")
		f.penalize(0.15, quoted(f.Label)+" mixes places with the places that they lie in")
	}
}

// nests reports whether several common values mostly occur together with a commoner one, as cities
// do with their country.
func (s *AnnotatedSet) nests(d *attribute.Dimension, top []int, counts []float64) bool {
	top = top[:min(len(top), 20)]
	together := make(map[[2]uint32]float64)
	for fact := range s.Size() {
		for _, a := range d.Of(fact) {
			for _, b := range d.Of(fact) {
				if counts[a] < counts[b] && slices.Contains(top, int(a)) {
					together[[2]uint32{a, b}]++
				}
			}
		}
	}
	nested := make(map[uint32]bool)
	for pair, n := range together {
		if n >= 5 && n >= 0.4*counts[pair[0]] {
			nested[pair[0]] = true
		}
	}
	return len(nested) >= 3
}

// weighNeighbour weighs an attribute of a neighbour. Neighbours describe an event well (a sale's
// product, its invoice's date), but a thing poorly (the age of a person's country).
func (s *AnnotatedSet) weighNeighbour(f *Field) {
	if f.Neighbours == 0 {
		return
	}
	event := (s.Kind == Events || s.Kind == Observations) && f.MultiValued == 0
	switch {
	case attribute.IsTime(f.Column) || IsCyclic(f.Column):
		if !event || f.Support*10 < s.Size()*9 || IsLifeDate(f.Column) {
			f.penalize(0.25, quoted(f.PathLabel)+" is a neighbour's date")
		}
	case f.Measure != nil && f.Sharing < 1.005 && f.MultiValued == 0:
		f.penalize(0.85, quoted(f.PathLabel)+" is the amount of a neighbour that belongs to one fact")
	case f.Measure != nil || f.Derivation() == attribute.Bin:
		f.penalize(0.6, quoted(f.PathLabel)+" is a neighbour's amount")
	case event && (s.Kind == Observations || s.IsLedger()):
		f.penalize(1/math.Pow(0.9, float64(f.Neighbours)), "a sale is known by its neighbours")
	}
}

// weighStatement penalizes an attribute that a Wikibase's statements take from their
// subjects. It is biased towards the subjects with many statements.
func (s *AnnotatedSet) weighStatement(f *Field) {
	if s.Selector.Statements != "" && len(f.Path) > 1 && f.Path[0] == wikibase.Subject {
		f.penalize(0.25, quoted(f.Label)+" is better told of the subjects themselves")
	}
}

// weighFlows penalizes a ledger's minor amounts, such as freight beside the value of sales.
func (m *Model) weighFlows() {
	total := func(s *AnnotatedSet, f *Field) float64 {
		return floats.Sum(f.Measure.Values) * float64(s.Total) / float64(s.Size())
	}
	var main float64
	for _, s := range m.Sets {
		for _, f := range s.fields {
			if f.Times != nil && f.Measure != nil && s.IsLedger() {
				main = max(main, total(s, f))
			}
		}
	}
	for _, s := range m.Sets {
		for _, f := range s.fields {
			if f.Additivity == Flow && f.Measure != nil && s.IsLedger() && total(s, f) < main/2 {
				f.penalize(0.4, quoted(f.Label)+" is small beside the ledger's main amount")
			}
		}
	}
}
