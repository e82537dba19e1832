package sparql_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/spade/spade/internal/sparql"
)

func TestTokens(t *testing.T) {
	want := []sparql.Token{
		{Kind: sparql.Variable, Text: "$a"}, {Kind: sparql.Symbol, Text: "<"}, {Kind: sparql.Word, Text: "5"}, {Kind: sparql.Space, Text: " \t"},
		{Kind: sparql.IRI, Text: "<x:a#b>"}, {Kind: sparql.Name, Text: `ex:a.b\#c`}, {Kind: sparql.Symbol, Text: "."},
		{Kind: sparql.String, Text: `"# \" }"`}, {Kind: sparql.String, Text: "'''a'\nb'''"}, {Kind: sparql.Comment, Text: `# "`}, {Kind: sparql.Space, Text: "\r"},
		{Kind: sparql.Unclosed, Text: `'open`}, {Kind: sparql.Space, Text: "\n"}, {Kind: sparql.Name, Text: "_:é"},
	}
	var text strings.Builder
	for _, token := range want {
		text.WriteString(token.Text)
	}
	if diff := cmp.Diff(want, slices.Collect(sparql.Tokens(text.String()))); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestRenaming_LeavesStringsAndLongerNames(t *testing.T) {
	got := sparql.Renaming{"?a": "?b", "?b": "?a"}.Apply(`?a <x:p?a> ?b, ?ab, "?a" # ?a`)
	if want := `?b <x:p?a> ?a, ?ab, "?a" # ?a`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

// soup draws texts of pieces that change each other's meaning when they touch.
var soup = rapid.Map(rapid.SliceOf(rapid.SampledFrom([]string{
	" ", " ", " ", "\n", "{", "}", "(", ")", ".", "/", "<", ">", "#", `"`, "'", `"""`, `\`, `\u0022`, "^^", "-", "1", "a", ":", "%", "_:b.c",
	"?fact", "$x", "wd:Q5", `wd:a\#`, `"}"`, "{ ?fact }", "PREFIX wd: <x:>",
	"<http://a.example/p>", "<http://b.example/p->", "<http://a.example/1>", "<http://a.example/p.>", "<http://x/wd/Q5>", "<x:'>",
})), func(pieces []string) string { return strings.Join(pieces, "") })

// checkCompact expands the names again, and wants the tokens that it began with.
func checkCompact(t rapid.TB, text string) {
	declarations, compact := sparql.Standard().Compact(text)
	declared := make(sparql.Prefixes)
	for _, d := range declarations {
		prefix, namespace, _ := strings.Cut(strings.TrimPrefix(d, "PREFIX "), ": ")
		declared[prefix] = strings.Trim(namespace, "<>")
	}
	want, got := slices.Collect(sparql.Tokens(text)), slices.Collect(sparql.Tokens(compact))
	for i := range min(len(want), len(got)) {
		if iri, ok := declared.Expand(got[i].Text); ok && want[i].Kind == sparql.IRI && got[i].Kind == sparql.Name {
			got[i] = sparql.Token{Kind: sparql.IRI, Text: "<" + iri + ">"}
		}
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("%q became %q (-want +got):\n%s", text, compact, diff)
	}
}

// checkFactPattern wants an accepted pattern to end where its braces do.
func checkFactPattern(t rapid.TB, text string) {
	pattern, err := sparql.Standard().FactPattern(text)
	if err != nil {
		return
	}
	tokens, depth := slices.Collect(sparql.Tokens("{ "+pattern+" }")), 0
	for i, token := range tokens {
		depth += map[string]int{"{": 1, "}": -1}[token.Text]
		if token.Kind == sparql.Name || token.Kind == sparql.Comment || token.Kind == sparql.Unclosed || (depth == 0) != (i == len(tokens)-1) {
			t.Fatalf("%q became %q, which goes astray at %q", text, pattern, token.Text)
		}
	}
	if strings.ContainsAny(pattern, "\n\r") {
		t.Errorf("%q has several lines", pattern)
	}
}

func TestCompact_KeepsTheMeaning(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) { checkCompact(t, soup.Draw(t, "text")) })
}

func TestFactPattern_StaysInItsBraces(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) { checkFactPattern(t, "?fact "+soup.Draw(t, "text")) })
}

func FuzzText(f *testing.F) {
	f.Add(`PREFIX x: <http://x/> ?fact x:a/<http://y/b> "}"@en, _:b . FILTER(?a<5) # }`)
	f.Add(`{ ?fact ?p """a\"""" } UNION { ?fact wd:a\. '\\u' }`)
	f.Fuzz(func(t *testing.T, text string) {
		if same := (sparql.Renaming{}).Apply(text); same != text {
			t.Errorf("the tokens of %q spell %q", text, same)
		}
		checkCompact(t, text)
		checkFactPattern(t, text)
	})
}

func TestCompact_InventsPrefixes(t *testing.T) {
	declarations, text := sparql.Standard().Compact(`<http://a.org/zoo/vocab#Cat> <http://b.org/zoo/eats> <http://xmlns.com/foaf/0.1/name> <http://a.org/zoo/1>`)
	want := []string{"PREFIX foaf: <http://xmlns.com/foaf/0.1/>", "PREFIX zoo: <http://a.org/zoo/vocab#>", "PREFIX zoo2: <http://b.org/zoo/>"}
	if !slices.Equal(declarations, want) || text != "zoo:Cat zoo2:eats foaf:name <http://a.org/zoo/1>" {
		t.Errorf("got %q and %s", declarations, text)
	}
}

func TestFactPattern(t *testing.T) {
	for text, want := range map[string]string{
		"$fact  dbo:genre # why\n dbr:Pop\\!.":       "?fact <http://dbpedia.org/ontology/genre> <http://dbpedia.org/resource/Pop!>.",
		"prefix : <x:>\n?fact :p '''a\nb'''":         `?fact <x:p> '''a\nb'''`,
		"?fact <x:p> _:a-b . _:a-b <x:q> _:a_hb":     "?fact <x:p> ?_a_hb . ?_a_hb <x:q> ?_a__hb",
		"?fact <x:p> ?n FILTER(?n < 5 && ?n > '}#')": "?fact <x:p> ?n FILTER(?n < 5 && ?n > '}#')",
	} {
		if got, err := sparql.Standard().FactPattern(text); got != want || err != nil {
			t.Errorf("%q: got %q, %v; want %q", text, got, err, want)
		}
	}
	for text, want := range map[string]string{
		"?x a ?y":                      "must use the variable ?fact",
		"?fact a ?y } { ?s ?p ?o":      "closes nothing",
		"?fact a [ a ?y":               "never closed",
		`?fact a "x`:                   "never closed",
		`?fact a "\u0022 } \u0022"`:    "write a quote",
		`?fact a ?y \u007D`:            "backslash",
		"?fact a nope:X":               "--prefix nope=IRI",
		"SELECT ?fact { ?fact a ?y }":  "not a whole query",
		"?fact a ?y FILTER(?y<'>') #'": "never closed",
		"?fact a <Cat>":                "not an absolute IRI",
	} {
		if got, err := sparql.Standard().FactPattern(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %q, %v; want an error with %q", text, got, err, want)
		}
	}
}
