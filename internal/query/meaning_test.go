package query_test

import (
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"golang.org/x/text/cases"
	"golang.org/x/text/language"
	"pgregory.net/rapid"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/quotient"
	"github.com/spade/spade/internal/testbed/dirty"
	"github.com/spade/spade/internal/testbed/tangle"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// naive evaluates an aggregate as docs/queries.md defines it, a triple at a time.
// From our own code it takes only what that page leaves open: which words are
// keywords, where bins begin, and which language is detected.
type naive struct {
	t       *rapid.T
	ours    facts
	triples []graph.Triple
	infer   bool
}

func set(terms []rdf.Term) []rdf.Term {
	return slices.Compact(slices.SortedFunc(slices.Values(terms), rdf.Compare))
}

// above returns start and all that it leads to along property.
func (n naive) above(start rdf.Term, property string) []rdf.Term {
	found := []rdf.Term{start}
	for i := 0; n.infer && i < len(found); i++ {
		for _, t := range n.triples {
			if t.Subject == found[i] && t.Property == property && !slices.Contains(found, t.Object) {
				found = append(found, t.Object)
			}
		}
	}
	return found
}

// held returns a fact's values, each once for every resource that holds it.
func (n naive) held(fact rdf.Term, a attribute.Attribute) (held []rdf.Term) {
	last := len(a.Path) - 1
	if slices.Contains(a.Derivations, attribute.Count) {
		return n.values(fact, a)
	}
	for _, holder := range n.follow(fact, a.Path[:last]) {
		held = append(held, n.derived(n.follow(holder, a.Path[last:]), a)...)
	}
	return held
}

func (n naive) values(fact rdf.Term, a attribute.Attribute) []rdf.Term {
	return n.derived(n.follow(fact, a.Path), a)
}

func (n naive) follow(start rdf.Term, path []string) []rdf.Term {
	values := []rdf.Term{start}
	for _, property := range path {
		var next []rdf.Term
		for _, t := range n.triples {
			if slices.Contains(values, t.Subject) && slices.Contains(n.above(rdf.NewIRI(t.Property), vocab.SubPropertyOf), rdf.NewIRI(property)) {
				next = append(next, t.Object)
			}
		}
		values = set(next)
	}
	return values
}

func (n naive) derived(values []rdf.Term, a attribute.Attribute) []rdf.Term {
	for _, class := range slices.Clone(values) {
		if a.Leaf() == vocab.Type && class.Kind == rdf.IRI {
			values = set(append(values, slices.DeleteFunc(n.above(class, vocab.SubClassOf), isBlank)...))
		}
	}
	for i, name := range a.Derivations {
		values = set(n.derive(name, values, attribute.Attribute{Path: a.Path, Derivations: a.Derivations[:i+1]}))
	}
	return values
}

func isBlank(t rdf.Term) bool { return t.Kind == rdf.Blank }

var (
	letters  = regexp.MustCompile(`\pL+`)
	detected = map[string]string{"The committee": "en", "Le comité": "fr"}
)

func (n naive) derive(name string, values []rdf.Term, a attribute.Attribute) (derived []rdf.Term) {
	if name == attribute.Count && len(values) > 0 {
		return []rdf.Term{rdf.NewInteger(int64(len(values)))}
	}
	for _, value := range values {
		year, isYear := value.Year()
		number, isNumber := value.Number()
		switch {
		case value.Kind != rdf.Literal:
		case name == attribute.Year && isYear:
			derived = append(derived, rdf.NewInteger(year))
		case name == attribute.Decade && isYear:
			derived = append(derived, rdf.NewInteger(int64(math.Floor(float64(year)/10))*10))
		case name == attribute.Lang && value.Language != "":
			derived = append(derived, rdf.NewText(value.Language, ""))
		case name == attribute.Lang:
			derived = append(derived, n.detect(value)...)
		case name == attribute.Keyword:
			words := letters.FindAllString(cases.Lower(language.Und).String(value.Value), -1)
			derived = append(derived, slices.DeleteFunc(n.keys(a), func(k rdf.Term) bool { return !slices.Contains(words, k.Value) })...)
		case name == attribute.Bin && isNumber:
			edges := n.keys(a)
			reached := slices.DeleteFunc(slices.Clone(edges), func(edge rdf.Term) bool { e, _ := edge.Number(); return e > number })
			derived = append(derived, edges[max(0, len(reached)-1)])
		}
	}
	return derived
}

// detect asks for the language of a graph's only text.
func (n naive) detect(text rdf.Term) []rdf.Term {
	alone, err := inMemory(n.t, []graph.Triple{triple("s", "text", text)}, graph.Selector{Having: []string{ns + "text"}}, false)
	if err != nil {
		n.t.Fatal(err)
	}
	codes := alone.answer(n.t, ask("count by lang(text)")).Dimensions[0].Dimension.Keys
	for start, want := range detected {
		if strings.HasPrefix(text.Value, start) && (len(codes) != 1 || codes[0].Value != want) {
			n.t.Errorf("language of %s = %v, want %s", text, codes, want)
		}
	}
	return codes
}

func (n naive) keys(a attribute.Attribute) []rdf.Term {
	return n.ours.answer(n.t, question{by: []attribute.Attribute{a}, function: insight.Count}).Dimensions[0].Dimension.Keys
}

type figures struct {
	Value float64
	Facts int
}

// evaluate groups by the dimensions that keep lists. Facts must have the others too.
func (n naive) evaluate(members []rdf.Term, q question, keep ...int) map[string]figures {
	numbers, facts := make(map[string][]float64), make(map[string]int)
	for _, fact := range members {
		own := []float64{1}
		if q.measure != nil {
			own = nil
			for _, value := range n.held(fact, *q.measure) {
				if number, ok := value.Number(); ok {
					own = append(own, number)
				}
			}
		}
		for _, group := range n.groups(fact, q, keep) {
			if len(own) > 0 {
				numbers[group] = append(numbers[group], own...)
				facts[group]++
			}
		}
	}
	result := make(map[string]figures)
	for group, all := range numbers {
		var sum float64
		for _, number := range all {
			sum += number
		}
		count := float64(len(all))
		result[group] = figures{map[insight.Function]float64{
			insight.Count: count, insight.Sum: sum, insight.Avg: sum / count, insight.Min: slices.Min(all), insight.Max: slices.Max(all),
		}[q.function], facts[group]}
	}
	return result
}

func (n naive) groups(fact rdf.Term, q question, keep []int) []string {
	groups := []string{""}
	for d, a := range q.by {
		longer := make(map[string]bool)
		for _, key := range slices.DeleteFunc(n.values(fact, a), isBlank) {
			for _, group := range groups {
				if slices.Contains(keep, d) {
					group += key.String() + " "
				}
				longer[group] = true
			}
		}
		groups = slices.Collect(maps.Keys(longer))
	}
	return groups
}

func drawSelector(t *rapid.T, triples []graph.Triple) graph.Selector {
	switch rapid.IntRange(0, 2).Draw(t, "kind of set") {
	case 0:
		return graph.Selector{Class: rapid.SampledFrom(tangle.Classes[:3]).Draw(t, "class")}
	case 1:
		return graph.Selector{Having: rapid.SliceOfNDistinct(rapid.SampledFrom(tangle.Properties), 1, 2, rapid.ID).Draw(t, "having")}
	default:
		summary, err := quotient.Of(graph.NewMemory(triples), rapid.SampledFrom(quotient.Kinds).Draw(t, "summary"), vocab.Type)
		if err != nil {
			t.Fatal(err)
		}
		var largest graph.Selector
		var most uint64
		for _, node := range summary.Nodes {
			if size := node.Resources.GetCardinality(); !node.Ontology && size > most {
				largest.Node, most = node.ID, size
			}
		}
		return largest
	}
}

func anyValue(rdf.Term) bool { return true }

func TestAggregates_MeanWhatTheManualSays(t *testing.T) {
	// The naive code takes values as they stand. Notations have tests of their own.
	literally := make(map[string]attribute.Correction)
	for _, property := range tangle.Properties {
		literally[property] = attribute.Correction{Role: attribute.Category}
	}
	correct(t, literally)
	rapid.Check(t, func(t *rapid.T) {
		triples, infer := dirty.Draw(t, anyValue), rapid.Bool().Draw(t, "infer")
		f, err := inMemory(t, triples, drawSelector(t, triples), infer)
		if err != nil {
			t.Skip(err)
		}
		members, _ := f.graph.Terms(f.set.Members.ToArray())
		n := naive{t, f, triples, infer}
		for range 8 {
			q := drawQuestion(t)
			a := f.answer(t, q)
			expect := func(got map[string]figures, keep ...int) {
				if diff := cmp.Diff(n.evaluate(members, q, keep...), got, cmpopts.EquateApprox(1e-12, 1e-12)); diff != "" {
					t.Fatalf("%s, dimensions %v (-naive +ours):\n%s", a, keep, diff)
				}
			}
			groups := make(map[string]figures)
			for _, g := range a.table.Groups {
				groups[strings.Trim(fmt.Sprint(g.Keys), "[]")+" "] = figures{g.Value, g.Facts}
			}
			expect(groups, 0, 1, 2)
			if whole := a.table.Whole; len(groups) > 0 {
				expect(map[string]figures{"": {whole.Value, whole.Facts}})
			}
			for d, margin := range a.table.Margins {
				clear(groups)
				for key, g := range margin {
					if g.Facts > 0 {
						groups[key.String()+" "] = figures{g.Value, g.Facts}
					}
				}
				expect(groups, d)
			}
		}
	})
}
