package label

import (
	"cmp"
	"net/url"
	"regexp"
	"strings"
	"unicode"

	"github.com/spade/spade/internal/vocab"
)

// longestName is the length in bytes past which a text is prose.
const longestName = 120

var (
	// shortCode matches 42, Q42, c_1195, geonames 123, Person12, T-30 and M-2014-43.
	// "Apollo 11" is a name, and 16-24 a range.
	shortCode = regexp.MustCompile(`^(?:[A-Za-z]*\d+|[a-z]+[-_ .:]\d+|[A-Z]+[-_ .:]?\d+(?:[-_.:]\d+)*[A-Z]?)$`)
	// longCode matches what no one would read as a name: a long number after a
	// prefix, a hash or a UUID, and a key of the W3C Direct Mapping.
	longCode = regexp.MustCompile(`^(?:[A-Za-z]*[-_ .:]?\d{5,}|(?:[a-z]+[-_:])*[0-9a-fA-F-]{16,}|\w+=[^\s=;]+(?:;\w+=[^\s=;]+)*)$`)
	// rowLabel matches the labels that D2RQ and its like make up: "orders #12".
	rowLabel = regexp.MustCompile(`^[\pL_ ]+ #(\S+)$`)
	// numbered matches the code that ontologies such as CIDOC CRM put before a name.
	numbered = regexp.MustCompile(`^[A-Z]{1,2}[0-9]+[abi]? +`)
)

func hasDigit(text string) bool { return strings.ContainsAny(text, "0123456789") }

func isCode(text string) bool {
	return hasDigit(text) && (shortCode.MatchString(text) || isLongCode(text))
}

func isLongCode(text string) bool {
	return hasDigit(text) && (longCode.MatchString(text) || isRandom(text))
}

// isRandom reports one word that keeps changing between letters and digits.
func isRandom(text string) bool {
	changes := 0
	for i := range len(text) {
		c := rune(text[i])
		if c > unicode.MaxASCII || !unicode.IsLetter(c) && !unicode.IsDigit(c) {
			return false
		}
		if i > 0 && unicode.IsDigit(c) != unicode.IsDigit(rune(text[i-1])) {
			changes++
		}
	}
	return len(text) >= 8 && changes >= 4
}

// isAddress reports a web or e-mail address, or a URN.
func isAddress(text string) bool {
	return !strings.Contains(text, " ") && (strings.Contains(text, "://") || strings.HasPrefix(text, "www.") ||
		strings.HasPrefix(text, "urn:") || strings.Index(text, "@") > 0 && strings.Contains(text, "."))
}

// looksLikeName reports whether text could be a name: short, mostly letters, and
// neither a code, an abbreviation, a file's name nor a sentence.
func looksLikeName(text string) bool {
	letters, capitals, others := 0, 0, 0
	for _, r := range text {
		switch {
		case unicode.IsUpper(r):
			capitals++
			letters++
		case unicode.IsLetter(r) || unicode.IsMark(r):
			letters++
		case r != ' ':
			others++
		}
	}
	words := strings.Count(text, " ") + 1
	switch {
	case letters < 2 || letters < 2*others || len(text) > longestName || words > 12:
		return false
	case words == 1:
		return (capitals < letters || letters > 4) && !hasDigit(text) && !strings.ContainsAny(text, "_./@:")
	default:
		return !isCode(text) && (words < 5 || !strings.HasSuffix(text, "."))
	}
}

// fold keeps the letters and digits of text, in lower case.
func fold(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, text)
}

// localName returns the last part of iri with its escapes undone.
func localName(iri string) string {
	local := vocab.LocalName(iri)
	if plain, err := url.PathUnescape(local); err == nil {
		return strings.ToValidUTF8(plain, "\uFFFD")
	}
	return local
}

// endsInText reports whether iri ends in text, but for case and punctuation.
func endsInText(iri, text string) bool { return iri != "" && fold(localName(iri)) == fold(text) }

// hasWords reports whether the last part of iri can be read as a name.
func hasWords(iri string) bool {
	words := fromIRI(iri)
	return looksLikeName(words) && words != "this" && words != "me" && words != "id"
}

// repeatsIRI reports whether a label was made from iri by a machine.
func repeatsIRI(iri, label string) bool {
	if strings.Contains(label, " #") {
		row := rowLabel.FindStringSubmatch(label)
		return row != nil && (iri == "" || strings.HasSuffix(strings.TrimRight(iri, "/"), row[1]))
	}
	return label == iri || isAddress(label) && strings.Contains(label, "://")
}

// fromIRI makes words of an IRI. A code stays as it is written.
func fromIRI(iri string) string {
	if everyday := cmp.Or(cidocNames[cidocCode(iri)], authorityName(iri)); everyday != "" {
		return everyday
	}
	if local := localName(iri); isCode(local) {
		return local
	}
	name := vocab.Readable(iri)
	return cmp.Or(strings.Trim(numbered.ReplaceAllString(name, ""), " -"), name)
}

// IsOpaque reports whether label, given to iri, tells a reader nothing. A short
// code such as A380 is informative, unless it is only the end of the IRI.
func IsOpaque(iri, label string) bool {
	switch {
	case isLongCode(label) || repeatsIRI(iri, label):
		return true
	case !isCode(label) || isYear(iri, label):
		return false
	default:
		return endsInText(iri, label) || strings.HasSuffix(label, " "+localName(iri)) && label == strings.ToLower(label)
	}
}

// isYear recognises the likes of http://reference.data.gov.uk/id/year/2014.
func isYear(iri, label string) bool {
	return len(label) == 4 && strings.HasSuffix(strings.ToLower(iri), "year/"+label)
}
