package rank_test

import (
	"compress/gzip"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/question"
	"github.com/spade/spade/internal/rank"
	"github.com/spade/spade/internal/search"
	"github.com/spade/spade/internal/testbed"
	"github.com/spade/spade/internal/testbed/gen"
	"github.com/spade/spade/internal/testbed/inmemory"
	"github.com/spade/spade/internal/testbed/ntriples"
)

type row = inmemory.Row

func things(t *testing.T, n int, of func(i int) row) *inmemory.Graph {
	t.Helper()
	return inmemory.Read(t, new(inmemory.Builder).Table("Thing", n, of).Graph(), nil)
}

func titles(findings []*question.Finding) []string {
	var titles []string
	for _, f := range findings {
		titles = append(titles, f.Title())
	}
	return titles
}

func relations(findings []*question.Finding) []*question.Finding {
	return slices.DeleteFunc(findings, func(f *question.Finding) bool { return f.IsDescriptive() })
}

// claims returns as much of each finding as a judge of planted effects reads.
func claims(findings []*question.Finding) []insight.Insight {
	insights := make([]insight.Insight, len(findings))
	for i, f := range findings {
		insights[i].Function, insights[i].Question = f.Function, f.Question()
		for _, d := range f.Dimensions {
			insights[i].Dimensions = append(insights[i].Dimensions, insight.Dimension{ID: d.ID()})
		}
		if f.Measure != nil {
			insights[i].Measure = &insight.Measure{ID: f.Measure.ID()}
		}
	}
	return insights
}

// seeds returns how many graphs a statistical test draws. SPADE_SEEDS asks for more.
func seeds(usual int) int {
	if n, err := strconv.Atoi(os.Getenv("SPADE_SEEDS")); err == nil {
		return n
	}
	return usual
}

func TestPlantedEffects(t *testing.T) {
	planted, found := 0, 0
	for seed := range uint64(seeds(10)) {
		g, truth := gen.Trial{Seed: seed, Opaque: seed%2 == 1}.Planted()
		best := inmemory.Read(t, g.Memory(), nil).Top()
		planted += len(truth.Effects)
		before := found
		for i, verdict := range truth.Judge(claims(best)) {
			if verdict.Effect != "" {
				found++
			} else if verdict.Decoy != "" {
				t.Errorf("seed %d: rank %d is %s: %s", seed, i+1, verdict.Decoy, best[i].Sentence)
			}
		}
		if found-before < len(truth.Effects) {
			t.Logf("seed %d misses an effect:\n%s", seed, strings.Join(titles(best), "\n"))
		}
	}
	if t.Logf("%d of %d effects", found, planted); found*100 < planted*95 {
		t.Error("want 95%")
	}
}

func TestIndependentAttributesGiveNoRelation(t *testing.T) {
	runs, alarms := seeds(40), 0
	for seed := range uint64(runs) {
		g, _ := gen.Trial{Seed: seed, Facts: []int{200, 1000, 3000, 500}[seed%4]}.Independent()
		if found := relations(inmemory.Read(t, g.Memory(), nil).Top()); len(found) > 0 {
			t.Logf("seed %d: %s", seed, found[0].Sentence)
			alarms++
		}
	}
	if t.Logf("%d of %d runs report a relation", alarms, runs); alarms*20 > runs {
		t.Error("that is more than 1 in 20")
	}
}

func TestUnitChangesNoRank(t *testing.T) {
	for seed := range uint64(2) {
		var lists [2][]string
		for i, unit := range []float64{1, 1000} {
			g, _ := gen.Trial{Seed: seed, Unit: unit, Opaque: seed == 1}.Planted()
			lists[i] = titles(inmemory.Read(t, g.Memory(), nil).Top())
		}
		if diff := cmp.Diff(lists[0], lists[1]); diff != "" || len(lists[0]) < 6 {
			t.Errorf("seed %d: %d insights, and times 1,000 (-before +after):\n%s", seed, len(lists[0]), diff)
		}
	}
}

func TestNASAHasBothFindingsOfThePaper(t *testing.T) {
	file, err := os.Open(testbed.SharedGraph(t, "nasa"))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	unzipped, err := gzip.NewReader(file)
	if err != nil {
		t.Fatal(err)
	}
	triples, err := ntriples.ReadGraph(unzipped)
	if err != nil {
		t.Fatal(err)
	}
	got := titles(inmemory.Read(t, triples, nil).Top())
	for _, want := range []string{"mass of spacecraft by discipline", "agency and launchsite"} {
		if len(got) != 10 || !slices.ContainsFunc(got, func(title string) bool { return strings.HasSuffix(title, want) }) {
			t.Errorf("the top ten is %q, want %q in it", got, want)
		}
	}
}

func TestWhichRelationsStandOut(t *testing.T) {
	colours, decimal := []string{"red", "green", "blue", "black"}, inmemory.Decimal
	tests := map[string]struct {
		row  func(i int, r *rand.Rand) row
		want []string
	}{
		"nothing": {row: func(i int, r *rand.Rand) row {
			return row{"colour": colours[i%4], "price": decimal(r.NormFloat64())}
		}},
		"one wild value": {row: func(i int, r *rand.Rand) row {
			return row{"colour": colours[i%4], "price": decimal(r.NormFloat64() + 1e12*float64(1-min(i, 1)))}
		}},
		"a level": {
			row: func(i int, r *rand.Rand) row {
				return row{"colour": colours[i%4], "price": decimal(r.NormFloat64() + float64(i%4))}
			},
			want: []string{"Average price of things by colour"},
		},
		"two effects that merely add up": {
			row: func(i int, r *rand.Rand) row {
				price := r.NormFloat64() + 1.5*float64(i%4) + 3*float64(i/4%2)
				return row{"colour": colours[i%4], "shape": []string{"round", "flat"}[i/4%2], "price": decimal(price)}
			},
			want: []string{"Average price of things by colour", "Average price of things by shape"},
		},
		"one of many tags": {
			row: func(i int, r *rand.Rand) row {
				tags, price := "tag "+strconv.Itoa(i%40), r.NormFloat64()
				for range 6 {
					tags += "|tag " + strconv.Itoa(1+r.IntN(60))
				}
				if i%40 == 0 {
					price += 5
				}
				return row{"tag": tags, "price": decimal(price)}
			},
			want: []string{"Average price of things by tag"},
		},
		"an interaction in 441 cells": {
			row: func(i int, r *rand.Rand) row {
				shop, product, price := i%21, i/21%21, 20+r.NormFloat64()
				if (shop+product)%3 == 0 {
					price += 6
				}
				return row{"shop": "shop " + string(rune('a'+shop)), "product": "good " + string(rune('a'+product)), "price": decimal(price)}
			},
			want: []string{"Average price of things by product and shop"},
		},
	}
	for name, test := range tests {
		t.Run(name, func(t *testing.T) {
			r := rand.New(rand.NewPCG(1, 2))
			got := titles(relations(things(t, 3528, func(i int) row { return test.row(i, r) }).Top()))
			if slices.Sort(got); !slices.Equal(got, test.want) {
				t.Errorf("got %q, want %q", got, test.want)
			}
		})
	}
}

func TestWhatIsPassedOverHasAReason(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	plays := []string{"guitar", "violin", "trumpet", "flute"}
	choice := things(t, 2000, func(i int) row {
		job, minute := i%4, r.IntN(90)
		if r.IntN(3) == 0 {
			job = r.IntN(4)
		}
		team := r.IntN(3)
		return row{
			"instrument": plays[i%4], "job": plays[job] + "ist",
			"half": []string{"first", "second"}[minute/45], "minute": strconv.Itoa(minute),
			"size": []string{"small", "big"}[i/4%2], "fee": inmemory.Decimal(1.5 + float64(i/4%2)),
			"team": []string{"north", "south", "west"}[team], "pay": inmemory.Decimal(10 + 3*float64(team) + 2*r.NormFloat64()),
		}
	}).Choose(inmemory.Defaults())
	if len(choice.Chosen) != 1 || choice.Chosen[0].Title() != "Average pay of things by team" {
		t.Errorf("chose %d findings, want only the pay by team", len(choice.Chosen))
	}
	passed, err := choice.PassedOver(t.Context(), 20)
	if err != nil {
		t.Fatal(err)
	}
	for title, reason := range map[string]string{
		"Number of things by instrument and job": "namesakes",
		"Average minute of things by half":       "definition",
		"Number of things by fee and size":       "definition",
	} {
		if !slices.ContainsFunc(passed, func(c insight.Candidate) bool { return c.Title == title && strings.Contains(c.Reason, reason) }) {
			t.Errorf("%q was not passed over for %q: %v", title, reason, passed)
		}
	}
}

func TestTwinsAreFoldedAndNamed(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	g := things(t, 1000, func(i int) row {
		region := string(rune('A' + i%5))
		return row{"region": region, "territory": region, "town": region + strconv.Itoa(i%20), "price": inmemory.Decimal(r.NormFloat64() + float64(i%5))}
	})
	best := g.Choose(inmemory.Defaults()).Chosen
	if len(best) != 1 || best[0].Title() != "Average price of things by region" {
		t.Fatalf("got %q, want only the price by region", titles(g.Top()))
	}
	if copies, twins := best[0].Copies(), best[0].Twins; len(copies) != 1 || copies[0].Dimensions[0].Label != "territory" || len(twins) == 0 || twins[0].Dimensions[0].Label != "town" {
		t.Errorf("folded %v and %v, want the copy and the finer dimension", copies, twins)
	}

	o := inmemory.Defaults()
	o.Score, o.K = "variance", 10*rank.TwinsPerInsight
	plain, err := search.Run(t.Context(), g.FactSets(), o)
	if err != nil {
		t.Fatal(err)
	}
	byPlace := slices.DeleteFunc(rank.Diverse(plain.Best, 10), func(f rank.Folded) bool { return !strings.Contains(f.String(), "price") })
	if len(byPlace) > 2 || len(byPlace[0].Twins) == 0 { // the price by place, and the price's own bins
		t.Errorf("--diverse gave %v", byPlace)
	}
}

func TestSteering(t *testing.T) {
	g := inmemory.Read(t, gen.Demo(1).Memory(), nil)
	industry := attribute.Attribute{Path: []string{gen.DemoNamespace + "industry"}}
	with, without := inmemory.Defaults(), inmemory.Defaults()
	with.With, without.Exclude = []attribute.Attribute{industry}, []attribute.Attribute{industry}
	for _, o := range []search.Options{with, without} {
		var lists [2][][]*attribute.Column
		for _, e := range g.Choose(o).Chosen {
			lists[0] = append(lists[0], e.Attributes())
		}
		o.Score = "variance"
		found, err := search.Run(t.Context(), g.FactSets(), o)
		if err != nil {
			t.Fatal(err)
		}
		for _, f := range found.Best {
			lists[1] = append(lists[1], f.Attributes())
		}
		for i, list := range lists {
			if len(list) < 3 || slices.ContainsFunc(list, func(columns []*attribute.Column) bool {
				return slices.ContainsFunc(columns, func(c *attribute.Column) bool { return c.Involves(industry) }) != (o.With != nil)
			}) {
				t.Errorf("list %d with %v and without %v: %d findings, or one that breaks the rule", i, o.With, o.Exclude, len(list))
			}
		}
	}
	for _, f := range g.Top(insight.Trend, insight.Association) {
		if q := f.Question(); q != insight.Trend && q != insight.Association {
			t.Errorf("%s is a %s", f.Title(), q)
		}
	}
}
