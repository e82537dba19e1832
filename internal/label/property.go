package label

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/spade/spade/internal/vocab"
)

// auxiliaryVerbs begin the names of properties and add nothing to them.
var auxiliaryVerbs = []string{"has been ", "has a ", "has an ", "has ", "have ", "had ", "was ", "hat ", "heeft ", "tiene "}

// camelCase matches birthPlace and BillingCountry, but not pH, mRNA or eBay.
var camelCase = regexp.MustCompile(`^\pL\p{Ll}+(\p{Lu}\pL*)+$`)

// cardinality matches the likes of "(0..1)", with which GoodRelations ends its labels.
var cardinality = regexp.MustCompile(` \([01]\.\.[1*]\)$`)

// numberedColumn matches the likes of hasType1.
var numberedColumn = regexp.MustCompile(`^\p{Ll}+(\p{Lu}\p{Ll}+)+[1-9]$`)

// Property returns a property's label as it stands within an English sentence:
// "age group" for "Age Group", "part of" for isPartOf, "area" for refArea.
// [Labeler.OfProperty] knows more of which capitals to keep.
func Property(label string) string { return simplified(lowerTerm(termWords(label))) }

// OfProperty returns the label of a property as it stands within a sentence.
func (l *Labeler) OfProperty(iri string) (string, error) {
	f := l.newFinder()
	phrase := cached(f, &l.phrases, iri, func() string { return f.inSentence(iri) })
	return phrase, f.err
}

// inSentence is [Labeler.OfProperty] without its cache.
func (f *finder) inSentence(property string) string {
	n := f.nameOf(property)
	if n.real && (capitalisesNouns(n.language) || f.site != nil) {
		return simplified(n.text)
	}
	return Property(n.text)
}

// termWords makes words of a label that is written like an identifier.
func termWords(label string) string {
	text := strings.Trim(cardinality.ReplaceAllString(label, ""), " -_:")
	switch {
	case numberedColumn.MatchString(text):
		text = vocab.Readable(text[:len(text)-1]) + " " + text[len(text)-1:]
	case strings.Contains(text, " ") || isCode(text):
	case strings.Contains(text, "_"):
		if text == strings.ToUpper(text) {
			text = strings.ToLower(text)
		}
		text = strings.Join(strings.Fields(strings.ReplaceAll(text, "_", " ")), " ")
	case camelCase.MatchString(text):
		text = vocab.Readable(text)
	case text == strings.ToLower(text) && !hasDigit(text) && !isHyphenated(text):
		text = strings.ReplaceAll(text, "-", " ")
	}
	return cmp.Or(text, label)
}

// isHyphenated tells e-mail and co-author from kebab case.
func isHyphenated(text string) bool {
	first, _, _ := strings.Cut(text, "-")
	return slices.Contains([]string{"e", "co", "non", "sub", "pre", "post", "ex", "self"}, first)
}

// simplified drops an auxiliary verb from a label, and replaces jargon by everyday words.
func simplified(label string) string {
	for _, verb := range auxiliaryVerbs {
		if rest, ok := strings.CutPrefix(label, verb); ok {
			label = rest
			break
		}
	}
	if everyday, ok := everydayWords[strings.ToLower(label)]; ok {
		return everyday
	}
	if rest, ok := strings.CutPrefix(label, "is "); ok && EndsInPreposition(rest) {
		return strings.TrimPrefix(rest, "a ")
	}
	return label
}

// propertyName improves the name of one of the graph's properties, or finds it one.
func (f *finder) propertyName(property string, n name) name {
	if n.text == "" {
		n = f.ofColumn(property)
	}
	if n.text == "" || n.text == vocab.LocalName(property) && !capitalisesNouns(n.language) {
		n.text = propertyFromIRI(property)
	}
	if bare := withoutKeyWords(n.text); bare != n.text && f.site == nil && len(f.edgesOf(property).Literals) == 0 {
		n.text = bare
	}
	return n
}

func propertyFromIRI(property string) string {
	// The W3C Direct Mapping names a foreign key after its columns.
	if _, key, ok := strings.Cut(property, "#ref-"); ok && key != "" {
		columns := strings.Split(key, ";")
		for i, column := range columns {
			columns[i] = withoutKeyWords(lowerTerm(termWords(localName(column))))
		}
		return strings.Join(columns, " and ")
	}
	words := termWords(fromIRI(property))
	return cmp.Or(everydayWords[strings.TrimPrefix(strings.ToLower(words), "has ")], words)
}

// withoutKeyWords names a link after what it leads to: "genre" for "genre id",
// "language" for "on language". "From" and "to" tell two ends apart, and stay.
func withoutKeyWords(label string) string {
	words := strings.Fields(label)
	isKey := func(word string) bool {
		return slices.Contains([]string{"id", "fk", "ref", "uri", "iri"}, strings.ToLower(word))
	}
	switch last := len(words) - 1; {
	case last < 1:
		return label
	case isKey(words[last]):
		return strings.Join(words[:last], " ")
	case strings.EqualFold(words[0], "id") || strings.EqualFold(words[0], "fk"),
		slices.Contains([]string{"in", "on", "of", "at", "for", "with"}, words[0]) && !slices.ContainsFunc(words[1:], isPreposition):
		return strings.Join(words[1:], " ")
	default:
		return label
	}
}
