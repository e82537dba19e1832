package endpoint

import (
	"errors"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

func decodeTabs(r io.Reader, limits limits) ([][]rdf.Term, error) {
	var t table
	d := newDocument(columns, &t, limits)
	d.tsv = true
	err := d.decode(r)
	return t.rows, err
}

func TestTSVGivesWhatWasWrittenAndNoHalfRow(t *testing.T) {
	term := rapid.Custom(func(t *rapid.T) rdf.Term {
		text := rapid.String().Draw(t, "text")
		return rapid.SampledFrom([]rdf.Term{
			{}, rdf.NewIRI("http://x/é"), rdf.NewBlank("b1"), rdf.NewText(text, ""), rdf.NewText(text, "zh-min-nan"), rdf.NewLiteral(text, "x:t"),
		}).Draw(t, "term")
	})
	rapid.Check(t, func(t *rapid.T) {
		want := rapid.SliceOfN(rapid.SliceOfN(term, 3, 3), 1, 5).Draw(t, "rows")
		text := "?o\t?other\t?s\t?p\n"
		for _, row := range want {
			text += row[2].String() + "\t1\t" + row[0].String() + "\t" + row[1].String() + "\n"
		}
		got, err := decodeTabs(strings.NewReader(text), defaultLimits)
		if diff := cmp.Diff(want, got); err != nil || diff != "" {
			t.Fatalf("%v\n%s", err, diff)
		}
		cut := text[:rapid.IntRange(0, len(text)-1).Draw(t, "cut")]
		got, err = decodeTabs(strings.NewReader(cut), defaultLimits)
		if err == nil && (len(got) == len(want) || !slices.EqualFunc(got, want[:len(got)], slices.Equal)) {
			t.Fatalf("%q passes for %v", cut, got)
		}
	})
}

func TestTSVFields(t *testing.T) {
	for field, datatype := range map[string]string{
		"+1567": vocab.XSDInteger, "-.50": vocab.XSDDecimal, "1.0E3": vocab.XSDDouble, "false": vocab.XSDBoolean,
	} {
		if got, ok := parseField(field); !ok || got != rdf.NewLiteral(field, datatype) {
			t.Errorf("%s is read as %v", field, got)
		}
	}
	for _, field := range []string{
		"word", "12Operation timed out", "## Query cancelled", "<", "<a>b>", `<http://x/\n>`, `"open`, `"x"@en--ltr`, `"x"^^xsd:int`, "<<( <a> <b> <c> )>>",
	} {
		if got, ok := parseField(field); ok {
			t.Errorf("%s is read as %v", field, got)
		}
	}
}

func TestTSVIsBoundedAndOnlyReadWhenAskedFor(t *testing.T) {
	endlessLine := io.MultiReader(strings.NewReader("?s\n\""), strings.NewReader(strings.Repeat("x", 1<<20)))
	if _, err := decodeTabs(endlessLine, limits{term: 100, depth: 64}); !errors.Is(err, errTermLimit) {
		t.Errorf("a line with no end: %v", err)
	}
	if _, err := decode(strings.NewReader("?s\n1\n"), defaultLimits); !errors.Is(err, errNotResults) {
		t.Errorf("for a caller that does not count: %v", err)
	}
}

func FuzzTSV(f *testing.F) {
	f.Add("?s\t?p\t?o\n<x:s>\t_:b\t\"a\\tb\"@en\n\t1.5\t\"1\"^^<x:t>\r\n")
	f.Fuzz(func(t *testing.T, text string) {
		rows, err := decodeTabs(strings.NewReader(text), defaultLimits)
		if err == nil && strings.HasPrefix(text, "?") && len(rows) != strings.Count(text, "\n")-1 {
			t.Errorf("%d rows in %q", len(rows), text)
		}
	})
}
