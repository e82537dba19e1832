package query_test

import (
	"context"
	"errors"
	"flag"
	"maps"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"pgregory.net/rapid"

	"github.com/spade/spade/endpoint"
	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/factset"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/query"
	"github.com/spade/spade/internal/testbed"
	"github.com/spade/spade/internal/testbed/dirty"
	"github.com/spade/spade/internal/usage"
	"github.com/spade/spade/rdf"
)

var graphs = flag.Int("graphs", 6, "how many dirty graphs each engine is given")

// withRDF4J is for the tests that reach what that engine does differently.
var withRDF4J = append(testbed.Engines(), testbed.RDF4J)

// A trial is a drawn graph with questions about some of its fact sets.
type trial struct {
	triples   []graph.Triple
	selectors []graph.Selector
	questions []question
}

// trials draws from fixed seeds and shrinks nothing, since each step of that
// would load a graph.
func trials(keep func(rdf.Term) bool) []trial {
	generator := rapid.Custom(func(t *rapid.T) trial {
		tr := trial{triples: dirty.Draw(t, keep), questions: rapid.SliceOfN(rapid.Custom(drawQuestion), 200, 200).Draw(t, "questions")}
		link := rdf.Ref(rapid.SampledFrom(dirty.Links).Draw(t, "link"))
		where := rapid.SampledFrom([]string{"?fact " + link + " ?value", "[] " + link + " ?fact"}).Draw(t, "where")
		tr.selectors = []graph.Selector{drawSelector(t, tr.triples), drawSelector(t, tr.triples), {Where: where}}
		return tr
	})
	all := make([]trial, *graphs)
	for seed := range all {
		all[seed] = generator.Example(seed)
	}
	return all
}

// try confirms, for each fact set of tr, a few aggregates that have groups and one
// that has none. It returns the number of the former.
func (e engine) try(t *testing.T, tr trial, read func(sel graph.Selector, infer bool) (facts, error)) (confirmed int) {
	const each = 5
	for i, questions := range slices.Collect(slices.Chunk(tr.questions, 1+len(tr.questions)/len(tr.selectors))) {
		f, err := read(tr.selectors[i], (i+len(tr.triples))%3 > 0)
		if err != nil {
			if _, unknown := errors.AsType[*factset.UnknownError](err); !unknown && !errors.Is(err, factset.ErrNeedsEndpoint) && !errors.Is(err, usage.Err) {
				t.Errorf("%s: %v", tr.selectors[i].ID(), err)
			}
			continue
		}
		var full, empty int
		for j, q := range questions {
			f.set.Sampled = j%4 == 3 // its query has the guards for unseen values
			switch a := f.answer(t, q); {
			case a.query.Inexpressible != "":
			case len(a.table.Groups) > 0 && full < each:
				full++
				e.confirm(t, a)
				if full == 1 {
					e.confirmFinalist(t, a)
				}
			case len(a.table.Groups) == 0 && empty == 0:
				empty++
				e.confirm(t, a)
			}
		}
		confirmed += full
	}
	return confirmed
}

// confirmFinalist holds the endpoint's own table, however it is asked for, against a's.
func (e engine) confirmFinalist(t *testing.T, a answer) {
	t.Helper()
	figures := func(table *aggregate.Table) (all [][2]float64) {
		groups := append(slices.Clone(table.Groups), table.Whole)
		for _, margin := range table.Margins {
			groups = slices.AppendSeq(groups, maps.Values(margin))
		}
		for _, g := range groups {
			if g.Facts > 0 {
				all = append(all, [2]float64{float64(g.Facts), g.Value})
			}
		}
		slices.SortFunc(all, func(x, y [2]float64) int { return slices.Compare(x[:], y[:]) })
		return all
	}
	for how, evaluate := range map[string]func(context.Context, *endpoint.Client, []string) (*query.Answer, error){
		"at once": a.query.Evaluate, "apart": a.query.EvaluateSeparately,
	} {
		got, err := evaluate(t.Context(), e.client, english)
		if err != nil {
			t.Errorf("%s: %v\n%s", how, err, a.query.Text(""))
		} else if diff := cmp.Diff(figures(a.table), figures(a.query.Table(got)), cmpopts.EquateApprox(1e-6, 1e-9)); diff != "" {
			t.Errorf("%s (-ours +theirs):\n%.1000s\n%s", how, diff, a.query.Text(""))
		}
	}
}

func TestQueries_AgreeWithTheEngineThatWasCrawled(t *testing.T) {
	testbed.EachOf(t, withRDF4J, func(t *testing.T, name testbed.Engine) {
		t.Parallel()
		confirmed := 0
		for _, tr := range trials(func(value rdf.Term) bool { return !beyond(name, value) }) {
			e := serve(t, name, tr.triples)
			confirmed += e.try(t, tr, func(sel graph.Selector, infer bool) (facts, error) { return e.crawl(t, sel, infer) })
		}
		if confirmed < 8**graphs {
			t.Errorf("only %d aggregates had groups", confirmed)
		}
	})
}

func TestQueries_AgreeWithEveryOtherEngine(t *testing.T) {
	testbed.Each(t, func(t *testing.T, name testbed.Engine) {
		t.Parallel()
		confirmed := 0
		for _, tr := range trials(func(value rdf.Term) bool { return !beyond(name, value) && !rewrites(name, value) }) {
			confirmed += serve(t, name, tr.triples).try(t, tr, func(sel graph.Selector, infer bool) (facts, error) {
				f, err := inMemory(t, tr.triples, sel, infer)
				f.schema.QLever = name == testbed.QLeverLike // it cannot plan the paths of others
				return f, err
			})
		}
		if confirmed < 5**graphs {
			t.Errorf("only %d aggregates had groups", confirmed)
		}
	})
}

// rewrites reports whether an engine stores another value than it was given, so
// that it holds another graph.
func rewrites(name testbed.Engine, value rdf.Term) bool {
	return slices.Contains(map[testbed.Engine][]string{
		testbed.Oxigraph:   {"015", "300"},
		testbed.QLeverLike: {"015", "300", "1960-00-00", "1.2345678901234e0", "0.12345678901234567890123", "0.7", "1e3"},
		testbed.Virtuoso:   {"015", "many", "1.5"},
		testbed.Blazegraph: {"015", "1e3", "1999-12-31T23:30:00-05:00", "12021-01-01", "1990+02:00"},
	}[name], value.Value)
}

// beyond reports whether a value is one that docs/queries.md says the engine
// gets wrong.
func beyond(name testbed.Engine, value rdf.Term) bool {
	return slices.Contains(map[testbed.Engine][]string{
		testbed.Virtuoso: {"ΟΔΟΣ ΣΟΦΟΣ", "İSTANBUL"},
	}[name], value.Value)
}
