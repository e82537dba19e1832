package rdf_test

import (
	"math"
	"math/big"
	"regexp"
	"strings"
	"testing"
	"unicode/utf8"

	"pgregory.net/rapid"

	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// awkward draws text that is rich in what needs escaping.
var awkward = rapid.OneOf(rapid.String(), rapid.StringOf(rapid.SampledFrom([]rune("\\\"'uU0<> {\n\r\t\x00\u0085é😀"))))

func TestParseTerm_UndoesString(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text := awkward.Draw(t, "text")
		for _, term := range []rdf.Term{
			rdf.NewIRI(text), rdf.NewText(text, ""), rdf.NewText(text, "zh-Min-nan"),
			rdf.NewLiteral(text, awkward.Draw(t, "datatype")), rdf.NewBlank("b0"),
		} {
			spelling := term.String()
			if got, err := rdf.ParseTerm(spelling); got != term || err != nil || strings.ContainsAny(spelling, "\n\r") {
				t.Errorf("%q reads back as %#v, %v", spelling, got, err)
			}
		}
	})
}

func TestParseTerm_Malformed(t *testing.T) {
	for _, s := range []string{``, `x`, `<x:a`, `"a`, `"a\`, `"\q"`, `"\u12"`, `"\uD800"`, `"\U00110000"`, `"a"^^<x`, `"a" .`, `<x:a><x:b>`} {
		if term, err := rdf.ParseTerm(s); err == nil {
			t.Errorf("%s reads as %#v", s, term)
		}
	}
}

func FuzzParseTerm(f *testing.F) {
	for _, s := range []string{`<x:\u0020>`, `_:b`, `"a\"\U0001F600"@en-GB`, `"1"^^<` + vocab.XSDInteger + `>`} {
		f.Add(s)
	}
	f.Fuzz(func(t *testing.T, s string) {
		term, err := rdf.ParseTerm(s)
		if err != nil || !utf8.ValidString(s) {
			return
		}
		if again, err := rdf.ParseTerm(term.String()); again != term || err != nil {
			t.Errorf("%#v reads back as %#v, %v", term, again, err)
		}
	})
}

// SPARQL 1.1 expands \uXXXX before it parses, whatever stands before it.
func TestQuote_SurvivesEarlyExpansion(t *testing.T) {
	escape := regexp.MustCompile(`\\u[0-9A-Fa-f]{4}|\\U[0-9A-Fa-f]{8}`)
	rapid.Check(t, func(t *rapid.T) {
		text := awkward.Draw(t, "before") + rapid.SampledFrom([]string{"", `\u0022`, `\\U0000005C`}).Draw(t, "escape") + awkward.Draw(t, "after")
		quoted := rdf.Quote(text)
		expanded := escape.ReplaceAllStringFunc(quoted, func(s string) string {
			r, _ := rdf.ParseTerm(`"` + s + `"`)
			return r.Value
		})
		for _, s := range []string{quoted, expanded} {
			if got, err := rdf.ParseTerm(s); got.Value != text || err != nil {
				t.Errorf("%q reads as %q, %v", s, got.Value, err)
			}
		}
	})
}

func TestRef_StaysOneIRI(t *testing.T) {
	iriRef := regexp.MustCompile("^<[^<>\"{}|^`\\\\\x00-\x20]*>$")
	rapid.Check(t, func(t *rapid.T) {
		iri := "x:" + awkward.Draw(t, "rest")
		ref := rdf.Ref(iri)
		if !iriRef.MatchString(ref) || rdf.Writable(iri) != (ref == "<"+iri+">") {
			t.Errorf("Ref(%q) = %s, and Writable is %v", iri, ref, rdf.Writable(iri))
		}
	})
}

func TestTerm_SPARQL(t *testing.T) {
	for term, want := range map[rdf.Term]string{
		rdf.NewIRI("x:a"): "<x:a>", rdf.NewText("a\n", "EN"): `"a\n"@en`, rdf.NewLiteral("1", "x:t"): `"1"^^<x:t>`,
		rdf.NewIRI("relative/a:b"): "", rdf.NewIRI("x:a b"): "", rdf.NewBlank("b"): "",
		rdf.NewText("a", "en }"): "", rdf.NewText("a", "en-"): "", rdf.NewLiteral("1", "x:>"): "", {}: "",
	} {
		if got, ok := term.SPARQL(); got != want || ok != (want != "") {
			t.Errorf("%#v: got %q, %v; want %q", term, got, ok, want)
		}
	}
}

func TestTerm_Number(t *testing.T) {
	none := math.NaN()
	for _, c := range []struct {
		spelling, datatype string
		want               float64
	}{
		{"+1567", "string", 1567}, {"3.", "string", 3}, {"-.5E1", "string", -5}, {"007", "integer", 7}, {"255", "unsignedByte", 255},
		{"1e-999", "double", 0}, {"1e999", "double", none}, {"NaN", "double", none}, {"INF", "float", none}, {"Infinity", "string", none},
		{"1.0", "integer", none}, {"1e3", "decimal", none}, {"256", "unsignedByte", none}, {"0", "positiveInteger", none},
		{" 1", "integer", none}, {"1_000", "string", none}, {"0x1p4", "string", none}, {"", "string", none},
		{"1984", "gYear", none}, {"1", "boolean", none},
	} {
		got, ok := rdf.NewLiteral(c.spelling, vocab.XSD+c.datatype).Number()
		if ok == math.IsNaN(c.want) || ok && got != c.want {
			t.Errorf("%q as %s: got %v, %v; want %v", c.spelling, c.datatype, got, ok, c.want)
		}
	}
}

var numberPattern = regexp.MustCompile(vocab.NumberPattern)

// A query filters by the pattern, so it must accept just what Number does.
func checkNumber(t rapid.TB, s string) {
	got, ok := rdf.NewText(s, "").Number()
	if !numberPattern.MatchString(s) {
		if ok {
			t.Errorf("%q is a number but does not match the pattern", s)
		}
		return
	}
	if _, exponent, _ := strings.Cut(strings.ToLower(s), "e"); len(exponent) > 4 {
		return // too large for exact arithmetic
	}
	exact, _ := new(big.Rat).SetString(s)
	if want, _ := exact.Float64(); ok == math.IsInf(want, 0) || ok && got != want {
		t.Errorf("%q: got %v, %v; want %v", s, got, ok, want)
	}
}

func TestTerm_Number_FollowsItsPattern(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		checkNumber(t, rapid.StringMatching(vocab.NumberPattern).Draw(t, "number"))
		checkNumber(t, rapid.StringMatching(`-?[0-9]{6,9}[.][0-9]{6,9}`).Draw(t, "around the most digits that are exact"))
		checkNumber(t, rapid.StringMatching(`[-+.eE09_x \n]{0,5}`).Draw(t, "near miss"))
	})
}

func FuzzNumber(f *testing.F) {
	f.Add("-1.5e+3")
	f.Fuzz(func(t *testing.T, s string) { checkNumber(t, s) })
}

func TestTerm_Year(t *testing.T) {
	for spelling, want := range map[string]int64{
		"1969-07-20": 1969, "1960-00-00": 1960, "+1567": 1567, "-0044-03-15": -44, "-044-03-15": -44, "12021-01-01": 12021,
		"1990+02:00": 1990, "1990-05:00": 1990, "1999-12-31T23:30:00.5-05:00": 1999, "0000-01-01T00:00:00Z": 0, "1955-5-5 10:00": 1955,
		"-13798000000-01-01T00:00:00Z": -13798000000,
	} {
		if got, ok := rdf.NewLiteral(spelling, vocab.XSD+"date").Year(); got != want || !ok {
			t.Errorf("%s: got %d, %v; want %d", spelling, got, ok, want)
		}
	}
	for _, spelling := range []string{"", "69", "c. 1900", "1900s", "1939-1945", "--07-20", "20/07/1969", "1969.5", "1969\n"} {
		if got, ok := rdf.NewText(spelling, "").Year(); ok {
			t.Errorf("%q has the year %d", spelling, got)
		}
	}
}

func TestTerm_IsDate(t *testing.T) {
	for term, want := range map[rdf.Term]bool{
		rdf.NewLiteral("1984", vocab.XSD+"gYear"): true, rdf.NewText("1969-07-20", ""): true,
		rdf.NewText("1984", ""): false, rdf.NewText("0800-12-3456", ""): false, rdf.NewInteger(1984): false, rdf.NewIRI("1969-07-20"): false,
	} {
		if term.IsDate() != want {
			t.Errorf("%s: want %v", term, want)
		}
	}
}

func TestSpellable(t *testing.T) {
	for iri, want := range map[string]bool{
		"http://x/a": true, "http://x/.well-known": true, "http://x/a/../b": false, "http://x/.": false, "file:///a": false, "a": false,
	} {
		if rdf.Spellable(iri) != want {
			t.Errorf("%s: want %v", iri, want)
		}
	}
}

func TestRefEncodesWhatAQueryCannotHold(t *testing.T) {
	if got, want := rdf.Ref("a:é% <>\"{}|^`\\\n\u0085"), "<a:é%%20%3C%3E%22%7B%7D%7C%5E%60%5C%0A%C2%85>"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
