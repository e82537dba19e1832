package attribute_test

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/factset"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/label"
	"github.com/spade/spade/internal/testbed/dirty"
	"github.com/spade/spade/rdf"
)

// readWritten reads a property of which fact i has values[i].
func readWritten(t rapid.TB, name string, values []rdf.Term, correction attribute.Correction, derivations ...string) *attribute.Column {
	t.Helper()
	property := "http://example.org/" + name
	var triples []graph.Triple
	for i, value := range values {
		triples = append(triples, graph.Triple{Subject: rdf.NewIRI(fmt.Sprintf("x:%04d", i)), Property: property, Object: value})
	}
	g := graph.NewMemory(triples)
	set, err := factset.NewIndex(g, graph.Schema{}).Select(graph.Selector{Having: []string{property}})
	if err != nil {
		t.Fatal(err)
	}
	thresholds := attribute.Thresholds{MaxBins: 4, Corrections: map[string]attribute.Correction{property: correction}}
	reader, err := attribute.NewSource(g, graph.Schema{}, label.New(g, graph.Schema{}, []string{"en"})).Reader(set, thresholds)
	if err != nil {
		t.Fatal(err)
	}
	c, err := reader.Column(attribute.Attribute{Path: []string{property}, Derivations: derivations})
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// keysOf spells the key of each fact, and "_" for none.
func keysOf(c *attribute.Column, facts int) []string {
	keys := slices.Repeat([]string{"_"}, facts)
	for fact := range facts {
		for _, code := range c.Dimension.Of(fact) {
			keys[fact] = c.Dimension.Keys[code].Value
		}
	}
	return keys
}

func asTexts(spellings []string) (terms []rdf.Term) {
	for _, s := range spellings {
		terms = append(terms, rdf.NewText(s, ""))
	}
	return terms
}

func TestColumn_ReadsValuesAsPeopleWriteThem(t *testing.T) {
	mentions := func(text, part string) bool { return strings.Contains(text, part) && (text == "[]") == (part == "") }
	for _, want := range dirty.Columns {
		t.Run(want.Property, func(t *testing.T) {
			c := readWritten(t, want.Property, want.Values, attribute.Correction{Missing: want.Missing})
			if want.Want == "" {
				literal := readWritten(t, want.Property, want.Values, attribute.Correction{Role: attribute.Category})
				if got, want := c.Measure.Fragment.Lines(), literal.Measure.Fragment.Lines(); !slices.Equal(got, want) {
					t.Errorf("query %q, want %q", got, want)
				}
			} else if got := strings.Join(keysOf(c, len(want.Values)), "|"); got != want.Want {
				t.Errorf("read %s, want %s", got, want.Want)
			}
			if c.Measure.Unit != want.Unit {
				t.Errorf("unit %q, want %q", c.Measure.Unit, want.Unit)
			}
			if got := fmt.Sprint(c.Dimension.LeftOut); !mentions(got, want.Loss) {
				t.Errorf("losses %s, want %q", got, want.Loss)
			}
			if got := fmt.Sprint(c.Doubts); !mentions(got, want.Doubt) {
				t.Errorf("doubts %s, want %q", got, want.Doubt)
			}
		})
	}
}

func TestColumn_FollowsCorrections(t *testing.T) {
	values := asTexts([]string{"1,5", "2,5"})
	if c := readWritten(t, "v", values, attribute.Correction{Unit: "acres"}); c.Measure.Unit != "acres" || !slices.Equal(c.Measure.Values, []float64{1.5, 2.5}) {
		t.Errorf("with a unit: %v %s", c.Measure.Values, c.Measure.Unit)
	}
	if got := keysOf(readWritten(t, "v", values, attribute.Correction{Role: attribute.Code}), 2); got[0] != "1,5" {
		t.Errorf("as codes: %v", got)
	}
}

func TestColumn_SaysWhatItCannotRead(t *testing.T) {
	for format, want := range map[string]string{
		"approx. %d": "“approx. 10”", "%d-60": "“10-60”", "$%d.5M": "“$10.5M”", "%d March 1969": "dates", "%d/07/69": "dates",
		"AB-%d": "", "555-12%d": "", "%d Main Street": "", "March 19%d": "", "%d": "", "%d-1": "",
	} {
		var spellings []string
		for n := 10; n < 30; n++ {
			spellings = append(spellings, fmt.Sprintf(format, n))
		}
		got := readWritten(t, "v", asTexts(spellings), attribute.Correction{}).Unread
		if !strings.Contains(got, want) || (got == "") != (want == "") {
			t.Errorf("%s: got %q, want %q", format, got, want)
		}
	}
}

// A writer spells a drawn value, and says what it is to be read as.
type writer func(t *rapid.T, first bool) (spelling, meaning string)

func amountWriter(t *rapid.T) writer {
	marks := rapid.SampledFrom([][2]string{{",", "."}, {".", ","}, {" ", ","}, {"\u00a0", ","}, {"'", "."}, {"", ","}}).Draw(t, "marks")
	format := rapid.SampledFrom([]string{"%s", " %s ", "$%s", "%s €", "%s%%", "%s kg", "EUR %s"}).Draw(t, "format")
	minus := rapid.SampledFrom([]string{"-", "−"}).Draw(t, "minus")
	return func(t *rapid.T, first bool) (string, string) {
		// No code for "missing" ends in 2, and the first value shows the decimal mark.
		whole, fraction := strconv.Itoa(rapid.IntRange(0, 1e7).Draw(t, "tens")*10+2), "5"
		if !first {
			fraction = rapid.SampledFrom([]string{"", "25", "125"}).Draw(t, "fraction")
		}
		spelling, meaning := whole, whole
		for i := len(whole) - 3; i > 0; i -= 3 {
			spelling = spelling[:i] + marks[0] + spelling[i:]
		}
		if fraction != "" {
			spelling, meaning = spelling+marks[1]+fraction, meaning+"."+fraction
		}
		if rapid.Bool().Draw(t, "negative") {
			spelling, meaning = minus+spelling, "-"+meaning
		}
		return fmt.Sprintf(format, spelling), meaning
	}
}

func dateWriter(t *rapid.T) writer {
	layout := rapid.SampledFrom([]string{"20060102", "02/01/2006", "1/2/2006", "2.1.2006", "01-02-2006", "2006/01/02"}).Draw(t, "layout")
	return func(t *rapid.T, first bool) (string, string) {
		day := time.Date(1969, 7, 20, 0, 0, 0, 0, time.UTC) // shows which comes first
		if !first {
			day = day.AddDate(0, 0, rapid.IntRange(200, 20000).Draw(t, "days"))
		}
		return day.Format(layout), day.Format(time.DateOnly)
	}
}

func TestColumn_RecoversWhatWasWritten(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		write := rapid.SampledFrom([]func(*rapid.T) writer{amountWriter, dateWriter}).Draw(t, "kind")(t)
		var spellings, want []string
		for i := range rapid.IntRange(1, 40).Draw(t, "facts") {
			spelling, meaning := write(t, i == 0)
			if i%3 == 2 && rapid.Bool().Draw(t, "gap") {
				spelling, meaning = rapid.SampledFrom([]string{"n/a", "-", ""}).Draw(t, "placeholder"), "_"
			}
			spellings, want = append(spellings, spelling), append(want, meaning)
		}
		got := keysOf(readWritten(t, "start", asTexts(spellings), attribute.Correction{}), len(want))
		for i := range want {
			// Among plain numbers, a few placeholders stay until a measure drops them.
			if got[i] != want[i] && (want[i] != "_" || got[i] != spellings[i]) {
				t.Fatalf("%q of %q read as %s, want %s", spellings[i], spellings, got[i], want[i])
			}
		}
	})
}

func TestColumn_RecoversDurations(t *testing.T) {
	lengths := map[string]float64{"seconds": 1, "minutes": 60, "hours": 3600, "days": 86400}
	rapid.Check(t, func(t *rapid.T) {
		format := rapid.SampledFrom([]string{"PT%dH%dM%dS", "%d:%02d:%02d"}).Draw(t, "format")
		want := rapid.SliceOfN(rapid.IntRange(1, 1e6), 1, 20).Draw(t, "seconds")
		var spellings []string
		for _, n := range want {
			spellings = append(spellings, fmt.Sprintf(format, n/3600, n/60%60, n%60))
		}
		m := readWritten(t, "duration", asTexts(spellings), attribute.Correction{}).Measure
		for fact, n := range want {
			if got := m.Of(fact); len(got) != 1 || math.Abs(got[0]*lengths[m.Unit]-float64(n)) > 1e-6 {
				t.Fatalf("%s read as %v %s", spellings[fact], got, m.Unit)
			}
		}
	})
}

// Whatever the spellings, every value is either read or reported as lost.
func FuzzColumn(f *testing.F) {
	for _, c := range dirty.Columns {
		var spellings []string
		for _, value := range c.Values {
			spellings = append(spellings, value.Value)
		}
		f.Add(strings.Join(spellings, "|"), c.Values[0].Datatype)
	}
	f.Fuzz(func(t *testing.T, text, datatype string) {
		var values []rdf.Term
		for spelling := range strings.SplitSeq(text, "|") {
			values = append(values, rdf.NewLiteral(spelling, datatype))
		}
		for _, derivations := range [][]string{nil, {attribute.Quarter}, {attribute.Day}, {attribute.Hour}} {
			d := readWritten(t, "v", values, attribute.Correction{}, derivations...).Dimension
			accounted := len(d.Codes)
			for _, loss := range d.LeftOut {
				accounted += loss.Values
			}
			if accounted != len(values) {
				t.Errorf("%v: %d of %d values are accounted for", derivations, accounted, len(values))
			}
		}
	})
}
