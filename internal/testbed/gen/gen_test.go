package gen_test

import (
	"bytes"
	"iter"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/spade/spade/endpoint"
	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/testbed"
	"github.com/spade/spade/internal/testbed/gen"
	"github.com/spade/spade/internal/testbed/ntriples"
	"github.com/spade/spade/rdf"
)

func graphs(seed uint64) map[string]gen.Graph {
	planted, _ := gen.Trial{Seed: seed, Facts: 200, Opaque: true}.Planted()
	independent, _ := gen.Trial{Seed: seed, Facts: 200}.Independent()
	return map[string]gen.Graph{
		"demo":        gen.Demo(seed),
		"wikibase":    gen.Wikibase(200, seed),
		"flat":        gen.Flat(gen.Shape{Facts: 200, Dimensions: 3, Values: 10, Measures: 5}, seed),
		"planted":     planted,
		"independent": independent,
	}
}

func triples(g gen.Graph) []graph.Triple { return slices.Collect(iter.Seq[graph.Triple](g)) }

func TestGraph_Seeded(t *testing.T) {
	for name, g := range graphs(1) {
		t.Run(name, func(t *testing.T) {
			want := triples(g)
			var written bytes.Buffer
			if err := g.Write(&written); err != nil {
				t.Fatal(err)
			}
			if got, err := ntriples.Read(&written); err != nil || !slices.Equal(got, want) {
				t.Errorf("a second pass, written and read back, differs (error %v)", err)
			}
			if slices.Equal(triples(graphs(2)[name]), want) {
				t.Error("another seed gives the same graph")
			}
			if s, _ := graph.SurveyOf(g.Memory(), nil); int(s.Triples) != len(want) {
				t.Errorf("%d triples, of which %d are distinct", len(want), s.Triples)
			}
		})
	}
}

func TestGraph_LoadsInEngines(t *testing.T) {
	testbed.Each(t, func(t *testing.T, engine testbed.Engine) {
		for name, g := range graphs(1) {
			c, err := endpoint.New(testbed.Serve(t, engine, g.Reader()).URL, endpoint.Options{})
			if err != nil {
				t.Fatal(err)
			}
			rows, err := c.Select(t.Context(), "SELECT (COUNT(*) AS ?n) { ?s ?p ?o }", "n")
			if want := strconv.Itoa(len(triples(g))); err != nil || rows[0][0].Value != want {
				t.Errorf("%s: got %v, %v; want %s triples", name, rows, err, want)
			}
		}
	})
}

// A sheet holds the values of each property of each subject.
type sheet map[rdf.Term]map[string][]rdf.Term

func sheetOf(g gen.Graph) sheet {
	s := make(sheet)
	for t := range g {
		if s[t.Subject] == nil {
			s[t.Subject] = make(map[string][]rdf.Term)
		}
		s[t.Subject][rdf.Ref(t.Property)] = append(s[t.Subject][rdf.Ref(t.Property)], t.Object)
	}
	return s
}

// first returns a fact's first value of an attribute, or "".
func (s sheet) first(fact rdf.Term, id string) string {
	derivation, path, _ := strings.Cut(strings.TrimSuffix(id, ")"), "<")
	values := []rdf.Term{fact}
	for step := range strings.SplitSeq(strings.ReplaceAll("<"+path, ">/<", "> <"), " ") {
		if values = s[values[0]][step]; len(values) == 0 {
			return ""
		}
	}
	switch derivation {
	case "count(":
		return strconv.Itoa(len(values))
	case "decade(":
		return values[0].Value[:3]
	default:
		return values[0].Value
	}
}

// explained returns the share of the variance of a measure's logarithm that
// lies between the groups of dimensions.
func (s sheet) explained(measure string, dimensions ...string) float64 {
	var all []float64
	groups := make(map[string][]float64)
	for fact := range s {
		var keys []string
		for _, d := range dimensions {
			keys = append(keys, s.first(fact, d))
		}
		if x, err := strconv.ParseFloat(s.first(fact, measure), 64); err == nil && !slices.Contains(keys, "") {
			key := strings.Join(keys, " ")
			all, groups[key] = append(all, math.Log(x)), append(groups[key], math.Log(x))
		}
	}
	mean, variance := stat.PopMeanVariance(all, nil)
	var between float64
	for _, g := range groups {
		between += float64(len(g)) * math.Pow(stat.Mean(g, nil)-mean, 2)
	}
	return between / (variance * float64(len(all)))
}

func TestTrial_EffectsAreThereAndApart(t *testing.T) {
	for seed := range uint64(3) {
		g, truth := gen.Trial{Seed: seed, Opaque: seed == 1}.Planted()
		s := sheetOf(g)
		for _, e := range truth.Effects {
			if e.Measure == "" {
				continue
			}
			for _, other := range truth.Effects {
				if share := s.explained(e.Measure, other.Dimensions...); (other.Name == e.Name) != (share > 0.04) {
					t.Errorf("seed %d: %v explains %.3f of %s", seed, other.Dimensions, share, e.Measure)
				}
			}
			if share := s.explained(e.Measure, e.Dimensions[0]); len(e.Dimensions) > 1 && share > 0.01 {
				t.Errorf("seed %d: half of %s explains %.3f alone", seed, e.Name, share)
			}
		}
	}
}

func TestTrial_UnitScalesSalariesOnly(t *testing.T) {
	small, _ := gen.Trial{Facts: 50}.Planted()
	large, _ := gen.Trial{Facts: 50, Unit: 1000}.Planted()
	want := triples(small)
	for i, triple := range want {
		if triple.Property == gen.TrialNamespace+"salary" {
			want[i].Object.Value += "000"
		}
	}
	if got := triples(large); !slices.Equal(got, want) || slices.Equal(got, triples(small)) {
		t.Error("a unit of 1,000 does not just add three zeros to each salary")
	}
}

func TestTruth_Judge(t *testing.T) {
	_, truth := gen.Trial{}.Planted()
	expand := strings.NewReplacer("<", "<"+gen.TrialNamespace)
	tests := []struct {
		function            insight.Function
		measure, dimensions string
		want                gen.Match
	}{
		{insight.Avg, "<salary>", "<departmentName>", gen.Match{Effect: "by a dimension"}},
		{insight.Max, "<salary>", "<department>", gen.Match{Decoy: gen.Repeat}},
		{insight.Avg, "<bonus>", "<employer>/<sector> <site>", gen.Match{Decoy: gen.Repeat}},
		{insight.Count, "", "bin(<bonus>) <employer>/<sector>", gen.Match{Effect: "by a path"}},
		{insight.Avg, "<bonus>", "<employer>", gen.Match{Decoy: "the effect of a path, blurred"}},
		{insight.Avg, "<savings>", "year(<born>)", gen.Match{Effect: "by a decade"}},
		{insight.Avg, "<output>", "<site>", gen.Match{Decoy: gen.Chance}},
		{insight.Avg, "<output>", "<site> <shift>", gen.Match{Effect: "an interaction"}},
		{insight.Count, "", "<transport> <degree>", gen.Match{Effect: "an association"}},
		{insight.Count, "", "<degree>", gen.Match{}},
		{insight.Count, "<rating>", "count(<skill>)", gen.Match{}},
		{insight.Sum, "<joinYear>", "<team>", gen.Match{Decoy: "a year as an amount"}},
		{insight.Count, "", "year(<joinYear>) decade(<promoted>)", gen.Match{Decoy: "time against time"}},
		{insight.Count, "", "<city>/<country> <country>", gen.Match{Decoy: "one attribute fixing another"}},
		{insight.Avg, "<country>/<income>", "<team>", gen.Match{Decoy: "a shared neighbour's measure"}},
	}
	ranking := make([]insight.Insight, len(tests))
	for i, tt := range tests {
		ranking[i].Function = tt.function
		if tt.measure != "" {
			ranking[i].Measure = &insight.Measure{ID: expand.Replace(tt.measure)}
		}
		for d := range strings.FieldsSeq(tt.dimensions) {
			ranking[i].Dimensions = append(ranking[i].Dimensions, insight.Dimension{ID: expand.Replace(d)})
		}
	}
	for i, got := range truth.Judge(ranking) {
		if tt := tests[i]; got != tt.want {
			t.Errorf("%s %s by %s: got %+v, want %+v", tt.function, tt.measure, tt.dimensions, got, tt.want)
		}
	}
}
