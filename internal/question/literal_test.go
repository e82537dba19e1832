package question_test

import (
	"context"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/model"
	"github.com/spade/spade/internal/question"
	"github.com/spade/spade/internal/testbed/inmemory"
)

// These tests read each sentence as a sceptical journalist would: they parse its
// words, and recompute what they claim from the triples. A new wording needs a
// template in literal_templates_test.go.

func TestSentencesAreLiterallyTrue(t *testing.T) {
	t.Parallel()
	rapid.Check(t, func(t *rapid.T) {
		proofread(t, rapid.SampledFrom([]string{"table", "cube", "events", "extremes", "paradox", "ledger", "pairs", "stream"}).Draw(t, "shape"), rapid.Uint64().Draw(t, "seed"), map[string]int{})
	})
}

// The seeds are fixed, so that no template goes untested by bad luck.
func TestEveryTemplateIsMet(t *testing.T) {
	t.Parallel()
	met := map[string]int{}
	for shape, graphs := range map[string]uint64{"table": 16, "events": 8, "ledger": 2, "cube": 30, "paradox": 10, "pairs": 1, "stream": 3, "extremes": 10} {
		for seed := range graphs {
			proofread(t, shape, seed, met)
		}
	}
	proofread(t, "cube", 964, met) // its last year lacks a whole sector
	for _, template := range templates {
		if t.Logf("%5d %s", met[template.name], template.name); met[template.name] == 0 {
			t.Errorf("no sentence had the template %q", template.name)
		}
	}
}

type reporter interface {
	inmemory.TB
	Errorf(format string, args ...any)
}

// proofread reads all that is said of one graph, and counts the templates that it meets.
func proofread(t reporter, shape string, seed uint64, met map[string]int) {
	t.Helper()
	w := newWorld(shape, seed)
	g := inmemory.Read(t, w.builder.Graph(), nil)
	g.Options.Ignore = []string{inmemory.Namespace + "Engine"} // they are read as parts of ships only
	for _, p := range append(found(t, g), described(w, g)...) {
		name, faults := read(w, p)
		if met[name]++; len(faults) > 0 {
			t.Errorf("%s %d, asked %q: %s: %s\n\t%s\n\t%s", shape, seed, p.asked, name, strings.Join(faults, "; "), p.headline, p.sentence)
		}
	}
}

// found returns every finding that has a score: all that a list of any length could show.
func found(t reporter, g *inmemory.Graph) []page {
	t.Helper()
	ctx := context.Background()
	candidates, _, err := question.Ask(ctx, g.Model().Views(), question.Options{Options: inmemory.Defaults(), Similarity: new(model.Similarity)})
	if err != nil {
		t.Fatal(err)
	}
	var pages []page
	for _, c := range slices.DeleteFunc(candidates, func(c *question.Candidate) bool { return c.Bound() == 0 }) {
		f, err := c.Answer(ctx)
		if err != nil {
			t.Fatal(err)
		}
		if f.Score() > 0 {
			pages = append(pages, pageOf(f))
		}
	}
	return pages
}

// wordsFor turns an attribute, as a user types it, into the words for it.
var wordsFor = strings.NewReplacer("count(cargo)", "number of cargos", "bin(capacity)", "capacity range", "/", " ", "By", " by", "Of", " of", "Price", " price").Replace

// described asks for random aggregates of every function, with up to three dimensions.
func described(w *world, g *inmemory.Graph) []page {
	class := g.FactSets()[0].Name.One
	if w.dimensions[class] == nil { // Describe takes the first fact set only
		return nil
	}
	var pages []page
	for _, function := range []insight.Function{insight.Count, insight.Count, insight.Sum, insight.Avg, insight.Avg, insight.Avg, insight.Min, insight.Max} {
		all := w.dimensions[class]
		var attributes, asked []string
		for _, i := range w.Perm(len(all))[:min(len(all), oneOf(w, 1, 1, 2, 2, 3))] {
			attributes, asked = append(attributes, all[i]), append(asked, wordsFor(all[i]))
		}
		var measure string
		if function != insight.Count {
			if len(w.measures[class]) == 0 {
				continue
			}
			measure = oneOf(w, w.measures[class]...)
			attributes = append(attributes, measure)
		}
		p := pageOf(g.Describe(function, attributes...))
		p.asked, p.measure = asked, wordsFor(measure)
		pages = append(pages, p)
	}
	return pages
}

func pageOf(f *question.Finding) page {
	p := page{headline: f.Headline, sentence: f.Sentence, notes: f.Notes, ranges: map[string][]string{}}
	for _, d := range f.Dimensions {
		p.ranges[d.Label] = d.Dimension.Labels
	}
	for _, i := range f.Subjects {
		p.marked = append(p.marked, f.Groups[i].Labels)
	}
	return p
}
