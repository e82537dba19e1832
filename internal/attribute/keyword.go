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

// Keyword names keyword(A), each frequent word of a text. A word is a run of letters,
// in lower case.
const Keyword = "keyword"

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
		if r.sampled() || !every(t.values, isLiteral) {
			f.filter("isLiteral(%s)", text)
		}
		// Given LCASE without the CONCAT, Virtuoso replaces bytes, not letters.
		f.bind(spaced, spell(`REPLACE(CONCAT(" ", LCASE(STR(%s)), " "), %s, " ")`, text, rdf.Quote(r.nonLetter(t.values)+"+")))
		f.Bind = append(f.Bind, valuesBlock(keyword, keywords)...)
		f.filter(`CONTAINS(%s, CONCAT(" ", %s, " "))`, spaced, keyword)
		f.Variable = keyword
		// Without a subquery, each text is searched again for every row that it joins.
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

// nonLetter returns the pattern for a character that separates words in the
// lower case of texts. An engine without Unicode classes is given the letters
// as ranges: of each alphabet that the texts use, the whole run.
func (r *Reader) nonLetter(texts []rdf.Term) string {
	if !r.schema.NoLetterClass {
		return `\P{L}`
	}
	letters := make(map[rune]bool)
	for _, text := range append([]rdf.Term{rdf.NewText("a", "")}, texts...) {
		for _, letter := range lowerCase(text.Value) {
			letters[letter] = unicode.IsLetter(letter)
		}
	}
	var ranges strings.Builder
	var last rune
	for _, first := range slices.Sorted(maps.Keys(letters)) {
		if !letters[first] || first <= last {
			continue
		}
		for last = first; unicode.IsLetter(last + 1); {
			last++
		}
		for unicode.IsLetter(first - 1) {
			first--
		}
		ranges.WriteString(string([]rune{first, '-', last}))
	}
	return "[^" + ranges.String() + "]"
}

// stopWords carry grammar rather than content, in the languages that graphs use
// most. Words of one or two letters are dropped by their length.
var stopWords = setOf(`
	about above across after again against all almost along already also although always among and another
	any are around because been before being below between both but came can could did does done down during
	each either else etc even ever every few for from further had has have having her here hers him his how
	however include included includes including into its itself just known later least less like made make
	many may might more most much must near neither nor not now off often once one only onto other others our
	out over own per same several shall she should since some still such than that the their them then there
	these they this those though three through thus too two under until upon use used uses using very via was
	well were what when where whereas whether which while who whom whose why will with within without would
	yet you your especially particularly mainly mostly http https www

	aber als auch auf aus bei bis das dass dem den der des die durch ein eine einem einen einer eines für hat
	ist mit nach nicht noch oder sich sie sind über und vom von vor war werden wie wird wurde zum zur

	aux avec ces cette dans des elle entre est été était leur les mais ont par pas plus pour que qui sans ses
	son sont sous sur une

	como con del desde ella era esta este fue las los más para pero por ser sin sobre sus una uno

	alla che dal dalla degli dei della delle gli nel nella non sono stato sua suo tra

	aos com das dos foi mais não nas nos pela pelo são seu uma

	aan bij dat door een het hij met naar niet ook uit van voor werd zijn

	att det ett för från har med och som till var

	был была было для его или как она они при что это
`)
