package label

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// A SetName is what a fact set is called.
type SetName struct {
	Label string // on its own: "Launch"
	Title string // in a title: "launches", "items with occupation painter"
	One   string // in a sentence: "launch"
	Many  string // "launches", "items"
}

// OfSet names a fact set by its class, or else by what its members are or have.
func (l *Labeler) OfSet(set graph.FactSet) (SetName, error) {
	f := l.newFinder()
	name := f.setName(set)
	return name, f.err
}

func (f *finder) setName(set graph.FactSet) SetName {
	s := set.Selector
	if s.Statements != "" {
		return f.ofStatements(s)
	}
	if s.Class != "" {
		return f.ofClass(rdf.NewIRI(s.Class))
	}
	property, value, isTriple := parseTriple(s.Where)
	if isTriple && (IsTypeProperty(property) || slices.Contains(set.Hints, property)) {
		return f.ofClass(value)
	}
	name, specific := f.commonNoun(set)
	switch {
	case isTriple:
		name.Title = name.Many + " with " + f.inSentence(property) + " “" + f.ofValue(value).text + "”"
	case s.Where != "":
		name.Title = "matching " + name.Many
	case len(s.Having) > 0:
		name.Title = f.having(name.Many, s.Having)
	case len(set.Hints) > 0 && !f.isProperty(set.Hints[0]):
		name.Title = name.Many + " of type " + human.List(textsOf(f.namesOf(set.Hints)))
	default:
		name.Title = f.having(name.Many, set.Hints)
		if !specific && len(set.Hints) > 0 && f.site == nil {
			return records(f.inSentence(set.Hints[0]))
		}
	}
	name.Label = Capital(name.Title)
	if specific && s.Node != "" {
		name.Title = name.Many // the label still tells it from other sets
	}
	return name
}

// records names a set whose members have no noun of their own: "price records".
func records(about string) SetName {
	if !IsNoun(about) {
		about = "“" + about + "”"
	}
	many := about + " records"
	return SetName{Label: Capital(many), Title: many, One: about + " record", Many: many}
}

func (f *finder) ofValue(value rdf.Term) name {
	if value.Kind == rdf.IRI {
		return f.nameOf(value.Value)
	}
	return name{text: OfLiteral(value), language: value.Language}
}

func (f *finder) ofClass(class rdf.Term) SetName {
	n := f.ofValue(class)
	if class.Kind == rdf.IRI && IsOpaque(class.Value, n.text) {
		return SetName{Label: n.text, Title: "members of " + n.text, One: "member", Many: "members"}
	}
	if !n.real || n.text == vocab.LocalName(class.Value) {
		n.text = termWords(n.text)
	}
	one := f.lowerClass(class, n)
	if !IsNoun(one) {
		one = "“" + one + "” record"
	}
	many := one
	if f.isEnglish(n) {
		many = Plural(one)
	}
	return SetName{Label: Capital(n.text), Title: many, One: one, Many: many}
}

// isEnglish reports whether our grammar, which is English only, applies to n.
// A name without a language tag is taken to be in the wanted language.
func (f *finder) isEnglish(n name) bool {
	if n.language == "" || n.language == "mul" {
		return len(f.languages) == 0 || primary(f.languages[0]) == "en"
	}
	return primary(n.language) == "en"
}

// lowerClass returns the name of a class as it stands within a sentence. A word
// keeps its capital if the class's description has it so, as "Nobel" in "A prize
// founded by Alfred Nobel". The last word is the common noun, and always loses it.
func (f *finder) lowerClass(class rdf.Term, n name) string {
	if capitalisesNouns(n.language) || f.site != nil && n.real { // a Wikibase capitalises proper names only
		return n.text
	}
	words := strings.Fields(lowerTerm(n.text))
	if len(words) > 1 && class.Kind == rdf.IRI {
		prose := f.description(class.Value)
		for i, word := range words[:len(words)-1] {
			if isProperIn(prose, word, words[i+1]) {
				words[i] = Capital(word)
			}
		}
	}
	return strings.Join(words, " ")
}

// description returns the words of the English prose about a term.
func (f *finder) description(iri string) []string {
	node, ok := f.lookup(iri)
	if !ok {
		return nil
	}
	var words []string
	for _, property := range []string{vocab.RDFS + "comment", vocab.SKOS + "definition", vocab.DCTerms + "description"} {
		for _, text := range f.texts(property, node) {
			if text.Language == "" || primary(text.Language) == "en" {
				words = append(append(words, "."), strings.Fields(text.Value)...)
			}
		}
	}
	return words
}

// isProperIn reports whether prose capitalises word within a sentence, and never
// has it in lower case. A quotation of the class's own name in title case, where
// the word next follows with a capital, does not count.
func isProperIn(prose []string, word, next string) bool {
	bare := func(i int) string { return strings.TrimFunc(prose[min(i, len(prose)-1)], unicode.IsPunct) }
	proper := false
	for i := 1; i < len(prose); i++ {
		switch {
		case bare(i) == word:
			return false
		case bare(i) == Capital(word) && !strings.HasSuffix(prose[i-1], ".") && bare(i+1) != Capital(next):
			proper = true
		}
	}
	return proper
}

func (f *finder) having(many string, properties []string) string {
	if len(properties) == 0 {
		return many
	}
	labels := make([]string, len(properties))
	for i, property := range properties {
		labels[i] = f.inSentence(property)
	}
	return many + " with " + human.List(labels)
}

// parseTriple reads a pattern that gives ?fact one value of one property.
func parseTriple(pattern string) (property string, value rdf.Term, ok bool) {
	rest, ok := strings.CutPrefix(pattern, "?fact ")
	iri, rest, _ := strings.Cut(strings.TrimSpace(rest), ">")
	verb, err := rdf.ParseTerm(iri + ">")
	if !ok || err != nil || verb.Kind != rdf.IRI {
		return "", value, false
	}
	value, err = rdf.ParseTerm(strings.TrimRight(strings.TrimSpace(rest), " ."))
	return verb.Value, value, err == nil && value.Kind != rdf.Blank
}

var bracketed = regexp.MustCompile(`<[^<>\s]+>`)

// InText replaces each IRI in angle brackets by its label.
func (l *Labeler) InText(text string) (string, error) {
	f := l.newFinder()
	labelled := bracketed.ReplaceAllStringFunc(text, func(ref string) string {
		return f.nameOf(strings.Trim(ref, "<>")).text
	})
	return labelled, f.err
}
