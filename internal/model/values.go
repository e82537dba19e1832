package model

import (
	"cmp"
	"maps"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/label"
	"github.com/spade/spade/rdf"
)

// inOneLanguage keeps one language of texts that facts have in several, since
// "wood" and "Holz" are one value.
func (s *Set) inOneLanguage(f *Field) *Field {
	d := f.Dimension
	facts, translated := make(map[string]int), 0
	if !slices.ContainsFunc(d.Keys, func(key rdf.Term) bool { return key.Language != d.Keys[0].Language }) {
		return f
	}
	for fact := range s.Size() {
		var tags []string
		for _, code := range d.Of(fact) {
			if tag := d.Keys[code].Language; !slices.Contains(tags, tag) {
				tags = append(tags, tag)
				facts[tag]++
			}
		}
		if len(tags) > 1 {
			translated++
		}
	}
	if translated*4 < f.Support {
		return f
	}
	// Of the languages that nearly as many facts have as the commonest, the reader's.
	most := slices.Max(slices.Collect(maps.Values(facts)))
	var offered []rdf.Term
	for _, tag := range slices.Sorted(maps.Keys(facts)) {
		if tag != "" && facts[tag]*10 >= most*9 {
			offered = append(offered, rdf.NewText(tag, tag))
		}
	}
	tag := label.Best(offered, s.options.Languages)
	if tag == "" {
		return f
	}
	s.concludeOf(f, "one text in several languages; "+quoted(tag)+" is used", human.Count(translated, "fact has", "facts have")+" it in more than one")
	one := f.with(f.InLanguage(tag))
	one.Notes = append(one.Notes, "Only the values of "+quoted(f.Label)+" in the language "+quoted(tag)+" count.")
	return one
}

// inOneSpelling leaves out the common values that only repeat another of the same
// facts with other spaces or punctuation.
func (s *Set) inOneSpelling(f *Field) *Field {
	if f.Kind != attribute.Strings || f.MultiValued == 0 || f.Derivation() != "" {
		return f
	}
	d := f.Dimension
	counts := frequencies(d)
	first := make(map[string]int)
	var repeats []int
	for _, code := range commonest(counts)[:min(len(counts), 50)] {
		letters := strings.ToLower(strings.Join(strings.FieldsFunc(d.Labels[code], func(r rune) bool { return unicode.IsSpace(r) || unicode.IsPunct(r) }), ""))
		if kept, seen := first[letters]; !seen {
			first[letters] = code
		} else if s.implies(d, code, kept) {
			repeats = append(repeats, code)
		}
	}
	if len(repeats) == 0 {
		return f
	}
	keys, labels := keysOf(d, repeats)
	s.concludeOf(f, "other spellings of its values: "+quotedList(labels), "every fact that has one has the first spelling too")
	one := f.with(f.Without(keys))
	one.Notes = append(one.Notes, "Left out of "+quoted(f.Label)+", as second spellings: "+quotedList(labels)+".")
	return one
}

// implies reports whether every fact with one key of d has another too.
func (s *Set) implies(d *attribute.Dimension, one, other int) bool {
	for fact := range s.Size() {
		if codes := d.Of(fact); slices.Contains(codes, uint32(one)) && !slices.Contains(codes, uint32(other)) {
			return false
		}
	}
	return true
}

// withoutCommonClasses leaves out the classes that nearly all facts have, so that
// those remain which tell them apart.
func (s *Set) withoutCommonClasses(f *Field) *Field {
	if !f.Classifies || f.MultiValued == 0 || len(f.Path) > 1 {
		return f
	}
	var common []int
	for code, n := range frequencies(f.Dimension) {
		if n >= 0.95*float64(f.Support) {
			common = append(common, code)
		}
	}
	if len(common) == 0 {
		return f
	}
	keys, labels := keysOf(f.Dimension, common)
	narrow := f.with(f.Without(keys))
	narrow.Label = "narrower " + f.Label
	narrow.Notes = append(narrow.Notes, "Left out of "+quoted(f.Label)+", since nearly all have it: "+quotedList(labels)+".")
	return narrow
}

// withoutPlaceholders leaves out the values that stand for no value.
func (s *Set) withoutPlaceholders(f *Field) *Field {
	const most = 12 // that a query lists; rarer ones top no ranking
	if f.IsSelf() || f.Derivation() != "" {
		return f
	}
	counts := frequencies(f.Dimension)
	var codes []int
	for _, code := range commonest(counts)[:min(len(counts), 200)] {
		if len(codes) < most && IsPlaceholder(f.Dimension.Labels[code]) {
			codes = append(codes, code)
		}
	}
	if len(codes) == 0 {
		return f
	}
	keys, labels := keysOf(f.Dimension, codes)
	s.concludeOf(f, "no real value: "+quotedList(labels), "the words of the label")
	known := f.with(f.Without(keys))
	known.Notes = append(known.Notes, "Left out of "+quoted(f.Label)+", as no real value: "+quotedList(labels)+".")
	return known
}

// quotedList names the first few labels and counts the rest.
func quotedList(labels []string) string {
	const most = 4
	var parts []string
	for _, text := range labels[:min(most, len(labels))] {
		parts = append(parts, quoted(text))
	}
	if len(labels) > most {
		parts = append(parts, human.Int(len(labels)-most)+" more")
	}
	return human.List(parts)
}

// weighValues marks down a dimension whose values a reader cannot use.
func (s *Set) weighValues(f *Field) {
	d := f.Dimension
	if len(d.Keys) == 0 {
		return
	}
	counts := frequencies(d)
	top := commonest(counts)[:min(len(counts), 50)]
	var all, opaque float64
	for _, code := range top {
		if all += counts[code]; IsOpaque(d.Keys[code], d.Labels[code]) && !among(f.Leaf(), featureProperties) {
			opaque += counts[code]
		}
	}
	if named, least := 1-opaque/all, 0.3; f.Role != attribute.Code {
		if s.declaresObservations() {
			least = 0.65 // a cube has no other way to tell its keys
		}
		f.mark(least+(1-least)*named*named, "values of "+quoted(f.Label)+" have no names")
	}
	if !f.IsSelf() && len(top) > 3 && !slices.ContainsFunc(top[:3], func(code int) bool { return !yearRange.MatchString(d.Labels[code]) }) && f.Kind == attribute.Strings {
		f.mark(0.2, "the values of "+quoted(f.Label)+" are spans of years, which may overlap")
	}
	const many = 12
	switch {
	case f.IsSelf() || IsDemographic(f.Column) || IsPlace(f.Column) || among(f.Leaf(), featureProperties):
	case f.Role == attribute.Name && len(f.Path) > 1: // its label says that it is a name
		f.mark(0.8, "one name may stand for several")
	case f.Role == attribute.Name:
		f.mark(0.55, "one name, given as text, may stand for several")
	case f.Distinct < many || f.Kind != attribute.Resources:
		f.mark(0.84, "a reader cares more for things with names than for kinds")
	}
	if wordsOf(f.Column).include(placeWords) && f.Values*4 > f.Support*5 && len(f.Classes) < 2 && s.nests(d, top, counts) {
		s.concludeOf(f, "places of several levels, such as countries and their cities", "the facts of some values nearly all have another value too")
		f.mark(0.15, quoted(f.Label)+" mixes places with the places that they lie in")
	}
}

// IsNumbered reports whether two labels differ only in their digits, as "Order 17"
// and "Order 230" do.
func IsNumbered(a, b string) bool {
	withoutDigits := func(s string) string { return strings.Join(strings.FieldsFunc(s, unicode.IsDigit), "") }
	return a != b && withoutDigits(a) == withoutDigits(b)
}

// serial matches a catalogue number, such as 2007-012.
var serial = regexp.MustCompile(`^[0-9]{3,}[-_./ ][-_./0-9]{3,}[A-Z]?$|^[0-9]+(\.[0-9]+){2,}$`)

var (
	yearRange = regexp.MustCompile(`^(\p{Ll}{2,8}\.? )?[12][0-9]{3}( ?[-–] ?[12][0-9]{3})?$`)
	hexColour = regexp.MustCompile(`^#[0-9A-Fa-f]{6}$`)
	// namesake matches a name that only a long code tells from others.
	namesake = regexp.MustCompile(` \([0-9a-f-]{16,}\)$`)
)

// IsOpaque reports whether the label of a key tells a reader nothing.
func IsOpaque(key rdf.Term, text string) bool {
	if key.Kind == rdf.IRI {
		return label.IsOpaque(key.Value, text) || serial.MatchString(text) || namesake.MatchString(text)
	}
	return strings.Contains(text, "://") || hexColour.MatchString(text) || strings.Count(text, ";")+strings.Count(text, "|") > strings.Count(text, " ")+1
}

// nests reports whether several common values mostly come with a commoner one.
func (s *Set) nests(d *attribute.Dimension, top []int, counts []float64) bool {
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

// splitMixedClasses makes a field for each kind of thing among the values of a
// dimension, so that no country is ranked against a city.
func (s *Set) splitMixedClasses(all []*Set) {
	var fields []*Field
	for _, f := range s.fields {
		if len(f.Classes) < 2 || !IsNominal(f.Column) || f.IsSelf() || s.Kind == Observations {
			fields = append(fields, f)
			continue
		}
		var labels []string
		for _, class := range f.Classes {
			labels = append(labels, class.Label)
			fields = append(fields, s.ofClass(f, class, all))
		}
		s.concludeOf(f, "things of several kinds, which are ranked apart", "its values are of the classes "+quotedList(labels))
	}
	s.fields = keep(fields, func(f *Field) bool { return f.Measure != nil || len(f.Dimension.Keys) > 1 })
}

func (s *Set) ofClass(f *Field, class attribute.Class, all []*Set) *Field {
	members := make(map[string]bool, len(class.Members))
	for _, iri := range class.Members {
		members[iri] = true
	}
	keys := slices.DeleteFunc(slices.Clone(f.Dimension.Keys), func(key rdf.Term) bool { return !members[key.Value] })
	part := f.with(f.OfClass(s.Schema.TypeProperty(), class.IRI, keys))
	if part.Classes, part.Class = []attribute.Class{class}, class.Label; label.IsNoun(f.Label) {
		part.Label += " (" + class.Label + ")"
	}
	part.Notes = append(part.Notes, "Only the values of "+quoted(f.Label)+" that are of the class "+quoted(class.Label)+" count.")
	if isGenericClass(class.IRI) && slices.ContainsFunc(all, func(other *Set) bool {
		return slices.ContainsFunc(f.Classes, func(c attribute.Class) bool { return c.IRI != class.IRI && other.Selector.Class == c.IRI })
	}) {
		part.mark(0.5, "the other values of "+quoted(f.Label)+" are more central")
	}
	return part
}

// dropKeysOfLinks drops the codes that only repeat a link, as a foreign key does.
func (s *Set) dropKeysOfLinks() {
	s.fields = keep(s.fields, func(key *Field) bool {
		if key.Kind != attribute.Numbers || key.Derivation() != "" || key.Role != attribute.Code || key.Dimension == nil {
			return true
		}
		i := slices.IndexFunc(s.fields, func(link *Field) bool {
			return link.Kind == attribute.Resources && link.Dimension != nil && link.Stated.Distinct == key.Distinct && link.Stated.Values == key.Values &&
				slices.Equal(link.Path[:len(link.Path)-1], key.Path[:len(key.Path)-1]) && splitAlike(link.Stated.Dimension, key.Dimension, s.Size())
		})
		if i >= 0 && len(key.Path) == 1 {
			s.conclude(key.Label, "the key of the link "+quoted(s.fields[i].Label), "each value of the one goes with one of the other")
		}
		return i < 0
	})
}

// splitAlike reports whether each key of a always comes with the same key of b.
func splitAlike(a, b *attribute.Dimension, facts int) bool {
	partner := make([]uint32, len(a.Keys)) // one more than its code
	for fact := range facts {
		if x, y := a.Of(fact), b.Of(fact); len(x) != len(y) {
			return false
		} else if len(x) == 1 {
			if partner[x[0]] != 0 && partner[x[0]] != y[0]+1 {
				return false
			}
			partner[x[0]] = y[0] + 1
		}
	}
	return true
}

// foldCopies keeps the plainest of the fields that have the very same values.
func (s *Set) foldCopies() {
	plainest := make(map[uint64]*Field)
	for _, f := range s.fields {
		other := plainest[f.Stated.Digest]
		if slices.ContainsFunc(s.options.Exclude, f.Involves) && other != nil {
			continue
		}
		if other == nil || slices.ContainsFunc(s.options.Exclude, other.Involves) || cmp.Or(cmp.Compare(f.Marks.Weight(), other.Marks.Weight()), len(other.Label)-len(f.Label)) > 0 {
			plainest[f.Stated.Digest] = f
		}
	}
	s.fields = keep(s.fields, func(f *Field) bool {
		kept := plainest[f.Stated.Digest]
		key := isDirect(f.Column) && among(f.Leaf(), slices.Concat(indicatorProperties, unitProperties, tableProperties))
		if kept == f || key || f.Times != nil || f.IsSelf() || IsTime(f.Column) || slices.ContainsFunc(s.options.Keep, f.Involves) {
			return true
		}
		if kept.Copies = append(kept.Copies, f.Column); isDirect(f.Column) {
			s.concludeOf(f, "a twin of "+quoted(kept.Label), "every fact has the same values of both")
		}
		return false
	})
}
