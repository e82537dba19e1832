package label

import (
	"cmp"
	"slices"
	"strings"

	"github.com/spade/spade/rdf"
)

// best returns the best of the acceptable texts that properties give r. The
// language decides first. Then a property with one text beats one with several,
// which are likely synonyms, and then the earlier property wins.
func (f *finder) best(r resource, properties []string, accept func(property, text string) bool) name {
	var best name
	var bestRank int
	names := make([]name, 0, 4)
	for _, property := range properties {
		names = names[:0]
		for _, t := range f.texts(property, r.node) {
			if accept(property, t.Value) {
				names = append(names, name{text: t.Value, language: t.Language, property: property, real: true})
			}
		}
		if len(names) == 0 {
			continue
		}
		n := f.first(r, names)
		rank := 2 * languageRank(n.language, f.languages)
		if slices.ContainsFunc(names, func(other name) bool { return other.language == n.language && other.text != n.text }) {
			rank++
			n.text = cmp.Or(sharedHead(names, n.language), n.text)
		}
		if best.text == "" || rank < bestRank {
			best, bestRank = n, rank
		}
	}
	return best
}

// sharedHead returns what several names in one language say before a comma, if it
// is the same. Of "Lyon, France" and "Lyon, Italy" only "Lyon" is sure.
func sharedHead(names []name, language string) string {
	var shared string
	for _, n := range names {
		if head, _, _ := strings.Cut(n.text, ", "); n.language == language && shared == "" {
			shared = head
		} else if n.language == language && head != shared {
			return ""
		}
	}
	if slices.ContainsFunc(names, func(n name) bool { return strings.HasSuffix(n.text, ".") }) {
		return "" // "Curie, M." abbreviates "Curie, Marie", so the two do not conflict
	}
	return shared
}

// first chooses among the names that one source gives: one in the best language, then
// the one that the IRI spells, then the plainest, then the first by spelling.
func (f *finder) first(r resource, names []name) name {
	if len(names) == 0 {
		return name{}
	}
	return slices.MinFunc(names, func(a, b name) int {
		if byLanguage := f.compareLanguages(a, b); byLanguage != 0 {
			return byLanguage
		}
		return cmp.Or(
			trueFirst(endsInText(r.iri, a.text), endsInText(r.iri, b.text)),
			trueFirst(isPlain(a.text), isPlain(b.text)),
			strings.Compare(a.text, b.text),
			strings.Compare(a.language, b.language),
		)
	})
}

// isPlain is false for "Curie, Marie", "Mercury (planet)", "UN" and prose.
func isPlain(text string) bool {
	return !strings.ContainsAny(text, ",(_") && text != strings.ToUpper(text) && len(text) <= longestName
}

func trueFirst(a, b bool) int {
	switch {
	case a == b:
		return 0
	case a:
		return -1
	default:
		return 1
	}
}

func (f *finder) compareLanguages(a, b name) int {
	return cmp.Compare(languageRank(a.language, f.languages), languageRank(b.language, f.languages))
}

// Best returns the first of the names in the best language: a wanted one, a
// variety of it, none in particular, English, then any. It is "" if all are blank.
func Best(names []rdf.Term, languages []string) string {
	best, bestRank := "", 0
	for _, name := range names {
		text := strings.TrimSpace(name.Value)
		if rank := languageRank(name.Language, languages); text != "" && (best == "" || rank < bestRank) {
			best, bestRank = text, rank
		}
	}
	return best
}

// languageRank is lower for a better language tag; see [Best].
func languageRank(tag string, wanted []string) int {
	rank := 0
	for _, order := range [...][]string{wanted, {"mul", "", "en"}} {
		for _, language := range order {
			switch {
			case strings.EqualFold(tag, language):
				return rank
			case strings.EqualFold(primary(tag), primary(language)):
				return rank + 1
			}
			rank += 2
		}
	}
	return rank
}

func primary(tag string) string {
	language, _, _ := strings.Cut(tag, "-")
	return language
}
