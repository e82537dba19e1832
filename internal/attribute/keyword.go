package attribute

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/language"

	"github.com/spade/spade/rdf"
)

// keyword(A) is each frequent word of a text. A word is a run of letters, in
// lower case.
var keywordDerivation = derivation{
	name:  Keyword,
	role:  Category,
	suits: func(path *Column, _ *table) bool { return path.Role == Text },
	apply: func(r *Reader, t *table) *table {
		words, _ := t.mapped(contentWords)
		keywords := r.frequent(words)
		out, _ := words.mapped(func(word rdf.Term) []rdf.Term {
			if _, ok := slices.BinarySearch(keywords, word.Value); ok {
				return []rdf.Term{word}
			}
			return nil
		})
		out.label = "keyword in " + t.label

		text := t.fragment.Variable
		spaced, keyword := suffixed(text, "words"), suffixed(text, "keyword")
		f := &out.fragment
		if r.unseen() || slices.ContainsFunc(t.values, func(v rdf.Term) bool { return v.Kind != rdf.Literal }) {
			f.filter("isLiteral(%s)", text)
		}
		// Given LCASE without the CONCAT, Virtuoso replaces bytes, not letters.
		f.bind(spaced, spell(`REPLACE(CONCAT(" ", LCASE(STR(%s)), " "), %s, " ")`, text, rdf.Quote(r.nonLetter(t.values)+"+")))
		f.Bind = append(f.Bind, valuesBlock(keyword, keywords)...)
		f.filter(`CONTAINS(%s, CONCAT(" ", %s, " "))`, spaced, keyword)
		f.Variable = keyword
		// By itself, or each text is searched again for every row that it joins.
		out.fragment = f.Distinct(r.set.Pattern)
		return out
	},
}

func contentWords(text rdf.Term) []rdf.Term {
	if text.Kind != rdf.Literal {
		return nil
	}
	const shortest = 3
	var words []rdf.Term
	for word := range strings.FieldsFuncSeq(lowerCase(text.Value), func(r rune) bool { return !unicode.IsLetter(r) }) {
		if utf8.RuneCountInString(word) >= shortest && !stopWords[word] {
			words = append(words, rdf.NewText(word, ""))
		}
	}
	return words
}

// lowerCase is SPARQL's LCASE. Outside ASCII that is more than a mapping of
// single letters: Σ depends on its place in the word.
func lowerCase(s string) string {
	if strings.ContainsAny(s, "Σİ") {
		return cases.Lower(language.Und).String(s)
	}
	return strings.ToLower(s)
}

// frequent returns, in order, the commonest words that enough facts have.
func (r *Reader) frequent(words *table) []string {
	least := max(2, r.MinKeywordShare*float64(words.support))
	facts := make(map[string]int)
	for code, n := range words.frequencies {
		if float64(n) >= least {
			facts[words.values[code].Value] = n
		}
	}
	keywords := slices.SortedFunc(maps.Keys(facts), func(a, b string) int {
		return cmp.Or(cmp.Compare(facts[b], facts[a]), cmp.Compare(a, b))
	})
	keywords = keywords[:min(len(keywords), r.MaxKeywords)]
	slices.Sort(keywords)
	return keywords
}

func valuesBlock(variable string, words []string) []string {
	lines := []string{"VALUES " + variable + " {"}
	for row := range slices.Chunk(words, 6) {
		quoted := make([]string, len(row))
		for i, word := range row {
			quoted[i] = rdf.Quote(word)
		}
		lines = append(lines, "  "+strings.Join(quoted, " "))
	}
	return append(lines, "}")
}
