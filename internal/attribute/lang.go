package attribute

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/abadojack/whatlanggo"
	"golang.org/x/text/language"
	"golang.org/x/text/language/display"

	"github.com/spade/spade/rdf"
)

// maxListed bounds, in bytes, the texts that a query lists with their language.
const maxListed = 8 << 10

// Lang names lang(A), a text's language tag, or else the language that is reliably
// detected. SPARQL cannot detect one, so the query lists those texts if they are few.
const Lang = "lang"

var langDerivation = derivation{
	name:  Lang,
	label: languageName,
	role:  Category,
	suits: func(path *Column, t *table) bool { return path.Role == Text && seemsMultilingual(t.values) },
	apply: func(r *Reader, t *table) *table {
		detected := make(map[string][]string)
		out, dropped := t.mapped(func(text rdf.Term) []rdf.Term {
			code := languageOf(text)
			if code == "" {
				return nil
			}
			if text.Language == "" {
				detected[code] = append(detected[code], rdf.Quote(lowerCase(text.Value)))
			}
			return []rdf.Term{rdf.NewText(code, "")}
		})
		out.label = "language of " + t.label
		out.lose(dropped, t.label, "no language tag, and too little text to tell")

		text := t.fragment.Variable
		expression := spell("LCASE(LANG(%s))", text)
		if len(detected) > 0 {
			list := listDetected(text, detected)
			if r.sampled() || len(list) > maxListed {
				out.fragment.Inexpressible = "the language of " + t.label + " was detected, which SPARQL cannot do, and the texts are too many to list"
			} else {
				expression = spell("IF(LANG(%s) != \"\", %s,\n     %s)", text, expression, list)
			}
		}
		out.fragment.bind(suffixed(text, "language"), expression)
		if dropped > 0 || r.sampled() {
			out.fragment.filter(`%s != ""`, out.fragment.Variable)
		}
		return out
	},
}

// listDetected compares in lower case, since Virtuoso finds a bare STR equal to
// no constant outside ASCII.
func listDetected(text string, detected map[string][]string) string {
	var b strings.Builder
	for _, code := range slices.Sorted(maps.Keys(detected)) {
		texts := strings.Join(sortedSet(detected[code]), ",\n       ")
		b.WriteString(spell("IF(LCASE(STR(%s)) IN (\n       %s), %s,\n     ", text, texts, rdf.Quote(code)))
	}
	return b.String() + `""` + strings.Repeat(")", len(detected))
}

// languageOf returns a lower-case language code, or "" if it cannot be told.
func languageOf(text rdf.Term) string {
	if text.Kind != rdf.Literal || text.Language != "" {
		return text.Language
	}
	const enough = 1000 // bytes: more only takes longer
	lower := lowerCase(text.Value)
	info := whatlanggo.Detect(lower[:min(len(lower), enough)])
	if !info.IsReliable() {
		return ""
	}
	return cmp.Or(info.Lang.Iso6391(), info.Lang.Iso6393())
}

// seemsMultilingual looks at a few texts, since detection is slow and most
// graphs are in one language.
func seemsMultilingual(texts []rdf.Term) bool {
	const looks = 60
	sorted := slices.SortedFunc(slices.Values(texts), rdf.Compare)
	found, known, commonest := make(map[string]int), 0, 0
	for i := 0; i < len(sorted); i += 1 + len(sorted)/looks {
		if code := languageOf(sorted[i]); code != "" {
			found[code]++
			known, commonest = known+1, max(commonest, found[code])
		}
	}
	return commonest*10 < known*9
}

func languageName(code rdf.Term) string {
	tag, err := language.Parse(code.Value)
	if err != nil {
		return code.Value
	}
	return cmp.Or(display.English.Tags().Name(tag), code.Value)
}
