package label

import (
	"slices"
	"strings"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/wikibase"
)

// OfStatementEnds returns the nouns for the value and for the subject of a set of
// statements: "award" and "human".
func (l *Labeler) OfStatementEnds(s graph.Selector) (value, subject string, err error) {
	f := l.newFinder()
	value, subject = StatementNoun(f.inSentence(s.Statements)), "subject"
	if s.Class != "" {
		subject = f.setName(graph.FactSet{Selector: s.Subjects()}).One
	}
	return value, subject, f.err
}

// StatementNoun returns what the values of a property are: "award" for "award received".
func StatementNoun(label string) string {
	noun, _, _ := cutParticiple(label)
	return noun
}

// ofStatements names statements by what they say: "awards received by humans".
func (f *finder) ofStatements(s graph.Selector) SetName {
	text, english := f.inSentence(s.Statements), f.isEnglish(f.nameOf(s.Statements))
	things := len(f.edgesOf(f.site.As(wikibase.MainValue, s.Statements)).Literals) == 0 // a plural suits items, not amounts such as populations
	name, link := SetName{One: text, Many: PluralOfProperty(text)}, " of "
	switch _, _, passive := cutParticiple(text); {
	case english && things && passive:
		link = " by "
	case !english || !things || !IsNoun(text) || IsOpaque(s.Statements, text):
		name = SetName{One: "“" + text + "” entry", Many: "“" + text + "” entries"}
	}
	name.Title = name.Many
	if !slices.Equal(s.Having, []string{s.Statements}) {
		name.Title += link + f.setName(graph.FactSet{Selector: s.Subjects()}).Title
	}
	name.Label = Capital(name.Title)
	return name
}

// PluralOfProperty is [Plural] for a label that may end in a participle: "awards received".
func PluralOfProperty(label string) string {
	if noun, participle, ok := cutParticiple(label); ok {
		return Plural(noun) + " " + participle
	}
	return Plural(label)
}

// cutParticiple splits a label such as "position held". Any other is all noun.
func cutParticiple(label string) (noun, participle string, ok bool) {
	i := strings.LastIndexByte(label, ' ')
	if i > 0 && isParticiple(label[i+1:]) && IsNoun(label[:i]) {
		return label[:i], label[i+1:], true
	}
	return label, "", false
}
