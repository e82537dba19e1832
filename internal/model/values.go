package model

import (
	"maps"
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
func (s *AnnotatedSet) inOneLanguage(f *Field) *Field {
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
	// Pick the reader's language among those that cover nearly the most facts.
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
	return f.with(f.InLanguage(tag)).noting("Only the values of " + quoted(f.Label) + " in the language " + quoted(tag) + " count.")
}

// inOneSpelling leaves out the common values that only repeat another of the same
// facts with other spaces or punctuation.
func (s *AnnotatedSet) inOneSpelling(f *Field) *Field {
	if f.Kind != attribute.Strings || f.MultiValued == 0 || f.Derivation() != "" {
		return f
	}
	d := f.Dimension
	counts := d.Frequencies()
	first := make(map[string]int)
	var repeats []int
	for _, code := range commonest(counts, 50) {
		letters := strings.ToLower(strings.Join(strings.FieldsFunc(d.Labels[code], func(r rune) bool { return unicode.IsSpace(r) || unicode.IsPunct(r) }), ""))
		if kept, seen := first[letters]; !seen {
			first[letters] = code
		} else if s.implies(d, code, kept) {
			repeats = append(repeats, code)
		}
	}
	if _, labels := keysOf(d, repeats); len(labels) > 0 {
		s.concludeOf(f, "other spellings of its values: "+quotedList(labels), "every fact that has one has the first spelling too")
	}
	return f.without(repeats, "as second spellings")
}

// implies reports whether every fact with one key of d has another too.
func (s *AnnotatedSet) implies(d *attribute.Dimension, one, other int) bool {
	for fact := range s.Size() {
		if codes := d.Of(fact); slices.Contains(codes, uint32(one)) && !slices.Contains(codes, uint32(other)) {
			return false
		}
	}
	return true
}

// withoutCommonClasses leaves out the classes that nearly all facts have, which tell none apart.
func (s *AnnotatedSet) withoutCommonClasses(f *Field) *Field {
	if !f.Classifies || f.MultiValued == 0 || len(f.Path) > 1 {
		return f
	}
	var common []int
	for code, n := range f.Dimension.Frequencies() {
		if n >= 0.95*float64(f.Support) {
			common = append(common, code)
		}
	}
	if len(common) == 0 {
		return f
	}
	narrow := f.without(common, "since nearly all have it")
	narrow.Label = "narrower " + f.Label
	return narrow
}

// withoutPlaceholders leaves out the values that stand for no value.
func (s *AnnotatedSet) withoutPlaceholders(f *Field) *Field {
	const most = 12 // the query lists each, and rarer ones lead no ranking
	if f.IsSelf() || f.Derivation() != "" {
		return f
	}
	codes := keep(commonest(f.Dimension.Frequencies(), 200), func(code int) bool { return IsPlaceholder(f.Dimension.Labels[code]) })
	codes = codes[:min(most, len(codes))]
	if _, labels := keysOf(f.Dimension, codes); len(labels) > 0 {
		s.concludeOf(f, "no real value: "+quotedList(labels), "the words of the label")
	}
	return f.without(codes, "as no real value")
}

// splitMixedClasses makes a field for each kind of thing among the values of a
// dimension, so that no country is ranked against a city.
func (s *AnnotatedSet) splitMixedClasses(all []*AnnotatedSet) {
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

func (s *AnnotatedSet) ofClass(f *Field, class attribute.Class, all []*AnnotatedSet) *Field {
	members := make(map[string]bool, len(class.Members))
	for _, iri := range class.Members {
		members[iri] = true
	}
	keys := keep(f.Dimension.Keys, func(key rdf.Term) bool { return members[key.Value] })
	part := f.with(f.OfClass(s.Schema.TypeProperty(), class.IRI, keys))
	if part.Classes, part.Class = []attribute.Class{class}, class.Label; label.IsNoun(f.Label) {
		part.Label += " (" + class.Label + ")"
	}
	part.Notes = append(part.Notes, "Only the values of "+quoted(f.Label)+" that are of the class "+quoted(class.Label)+" count.")
	if isGenericClass(class.IRI) && slices.ContainsFunc(all, func(other *AnnotatedSet) bool {
		return slices.ContainsFunc(f.Classes, func(c attribute.Class) bool { return c.IRI != class.IRI && other.Selector.Class == c.IRI })
	}) {
		part.penalize(0.5, "the other values of "+quoted(f.Label)+" are more central")
	}
	return part
}
