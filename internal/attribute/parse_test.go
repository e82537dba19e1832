package attribute

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/spade/spade/rdf"
)

func asWritten(name string) (string, error) { return name, nil }

func inBrackets(name string) (string, error) {
	term, err := rdf.ParseTerm(name)
	if err != nil || term.Kind != rdf.IRI {
		return "", fmt.Errorf("%q is no IRI", name)
	}
	return term.Value, nil
}

func TestParse(t *testing.T) {
	for text, want := range map[string]string{
		"mass":                             "[mass] []",
		"Count( decade (wdt:P19 / born) )": "[wdt:P19 born] [decade count]",
		"<http://x/a/b>/<http://x/(c)>":    "[<http://x/a/b> <http://x/(c)>] []",
		"year(http://x:8080/a/b)":          "[http://x:8080/a/b] [year]",
		"http://x/a/http://y/b/ex:c":       "[http://x/a http://y/b ex:c] []",
		"ex:a/http://y/b":                  "[ex:a http://y/b] []",
		"bin(http://x/area_(km))":          "[http://x/area_(km)] [bin]",
		"^a/ ^ <x:b>/c":                    "[^a ^<x:b> c] []",
		"count(^http://x/a/^http://y/b)":   "[^http://x/a ^http://y/b] [count]",
		"bin(area (km))":                   "[area (km)] [bin]",
		" self ":                           "[self] []",
	} {
		if a, err := Parse(text, asWritten); fmt.Sprint(a.Path, a.Derivations) != want || err != nil {
			t.Errorf("%q: got %v, %v; want %s", text, a, err, want)
		}
	}
	for text, want := range map[string]string{
		"": "missing", "year()": "missing", "a//b": "missing", "a/": "missing",
		"year(a": "never closed", "year(a)/b": "never closed", "week(a)": "use one of count, ", "a/b/c/d/e": "at most 4",
		"^": "missing", "^^a": "no property", "a/self": "no property", "product(a)": "two paths", "product(a,b,c)": "two paths",
		"product(a,)": "missing", "product(count(a),b)": "neither", "product(self,b)": "neither",
	} {
		if a, err := Parse(text, asWritten); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, %v; want an error with %q", text, a, err, want)
		}
	}
}

func TestParse_TakesAPageOfAWikiForOneStep(t *testing.T) {
	const page = "https://wiki.example/wiki/Property:P7"
	a, err := Parse(page+"/x:name", func(name string) (string, error) { return name, nil })
	if err != nil || len(a.Path) != 2 || a.Path[0] != page {
		t.Errorf("got %q, %v", a.Path, err)
	}
}

func TestRelatedAndInvolves(t *testing.T) {
	for _, test := range []struct {
		a, b              string
		related, involves bool
	}{
		{"count(^p)", "p", false, true},
		{"p", "^p", false, false},
		{"q/^p/r", "^p", false, true},
		{"bin(product(p,q/r))", "q", true, true},
		{"bin(product(p,q))", "product(q,p)", true, true},
		{"bin(product(p,q))", "bin(p)", true, false},
		{"p", "product(q,p)", true, false},
		{"product(p,q)", "r", false, false},
		{"self", "p", false, false},
	} {
		a, _ := Parse(test.a, asWritten)
		b, _ := Parse(test.b, asWritten)
		if Related(a, b) != test.related || Related(b, a) != test.related || a.Involves(b) != test.involves {
			t.Errorf("%s and %s: related %v, involves %v", test.a, test.b, Related(a, b), a.Involves(b))
		}
	}
}

func checkID(t rapid.TB, a Attribute) {
	got, err := Parse(a.ID(), inBrackets)
	if err != nil || !slices.Equal(got.Path, a.Path) || !slices.Equal(got.Times, a.Times) || !slices.Equal(got.Derivations, a.Derivations) {
		t.Errorf("%s reads back as %v, %v", a.ID(), got, err)
	}
}

func TestParse_UndoesID(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		path := rapid.SliceOfN(rapid.StringMatching(`\^?(http://|x:)[a/:()<> #\\é,^]*`), 1, MaxPath)
		checkID(t, Attribute{
			Path:        path.Draw(t, "path"),
			Times:       rapid.OneOf(rapid.Just[[]string](nil), path).Draw(t, "times"),
			Derivations: rapid.SliceOfN(rapid.SampledFrom(strings.Split(derivationNames(), ", ")), 0, 3).Draw(t, "derivations"),
		})
	})
}

func FuzzParse(f *testing.F) {
	f.Add("count(year(<http://x/a>/<x:b>))")
	f.Add("http://x:80/a/b:c/d")
	f.Add("bin(product(^<x:a,b>/c, http://x/d/^e))")
	f.Add("count(self)")
	f.Fuzz(func(t *testing.T, text string) {
		if a, err := Parse(strings.ToValidUTF8(text, "?"), asWritten); err == nil {
			checkID(t, a)
		}
	})
}
