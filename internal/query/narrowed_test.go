package query_test

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"

	gocmp "github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"pgregory.net/rapid"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/query"
	"github.com/spade/spade/internal/sparql"
	"github.com/spade/spade/internal/testbed"
	"github.com/spade/spade/internal/testbed/dirty"
	"github.com/spade/spade/internal/testbed/tangle"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

func drawPath(t *rapid.T, leaves []string) (path []string) {
	step := func(among []string) string {
		return rapid.SampledFrom([]string{"", "", "^"}).Draw(t, "direction") + rapid.SampledFrom(among).Draw(t, "property")
	}
	for range rapid.SampledFrom([]int{0, 0, 1, 1, 2}).Draw(t, "steps") {
		path = append(path, step(dirty.Links))
	}
	if leaves == nil {
		return append(path, step(dirty.Links))
	}
	return append(path, rapid.SampledFrom(leaves).Draw(t, "leaf"))
}

// drawWide draws attributes with inverse steps, and the fact itself.
func drawWide(t *rapid.T) attribute.Attribute {
	switch rapid.IntRange(0, 5).Draw(t, "kind") {
	case 0:
		return attribute.Attribute{Path: []string{attribute.Self}}
	case 1, 2:
		return attribute.Attribute{Path: drawPath(t, nil)}
	case 3:
		return attribute.Attribute{Path: drawPath(t, nil), Derivations: []string{attribute.Count}}
	default:
		return attribute.Attribute{Path: drawPath(t, dirty.Fields)}
	}
}

// A narrowing is an aggregate with restricted columns, a slice and a limit. Its
// numbers pick among the keys that a graph turns out to have.
type narrowing struct {
	by, slice    attribute.Attribute
	measure      *attribute.Attribute
	function     insight.Function
	restriction  string
	sliced       bool
	bounded      bool
	limit        int
	picks, pairs int
}

func drawNarrowing(t *rapid.T) narrowing {
	n := narrowing{
		by: drawWide(t), slice: drawWide(t), function: insight.Count,
		restriction: rapid.SampledFrom([]string{"", "without", "only", "language", "class"}).Draw(t, "restriction"),
		sliced:      rapid.Bool().Draw(t, "sliced"), bounded: rapid.Bool().Draw(t, "bounded"),
		limit: rapid.SampledFrom([]int{0, 0, 1, 2}).Draw(t, "limit"),
		picks: rapid.IntRange(0, 99).Draw(t, "picks"), pairs: rapid.IntRange(1, 2).Draw(t, "pairs"),
	}
	if rapid.Bool().Draw(t, "measured") {
		n.measure, n.function = &attribute.Attribute{Path: drawPath(t, dirty.Fields)}, rapid.SampledFrom(aggregate.Functions[:]).Draw(t, "function")
		if rapid.Bool().Draw(t, "product") {
			n.measure.Times = drawPath(t, dirty.Fields)
		}
	}
	return n
}

func pick[T any](n narrowing, among []T) (picked []T) {
	for i := range min(n.pairs, len(among)) {
		picked = append(picked, among[(n.picks+i)%len(among)])
	}
	return picked
}

// A narrowed answer knows what it kept.
type narrowed struct {
	answer
	keeps     func(key rdf.Term) bool
	low, high float64
}

func (f facts) narrow(t rapid.TB, n narrowing) narrowed {
	t.Helper()
	whole := f.answer(t, question{by: []attribute.Attribute{n.by, n.slice}, measure: n.measure, function: n.function})
	by, low, high := whole.Dimensions[0], math.Inf(-1), math.Inf(1)
	keys, keeps := pick(n, by.Dimension.Keys), anyValue
	switch n.restriction {
	case "without":
		by, keeps = by.Without(keys), func(key rdf.Term) bool { return !slices.Contains(keys, key) }
	case "only":
		by, keeps = by.Only(keys), func(key rdf.Term) bool { return slices.Contains(keys, key) }
	case "language":
		tag := []string{"EN", ""}[n.picks%2]
		by, keeps = by.InLanguage(tag), func(key rdf.Term) bool { return key.Kind == rdf.Literal && strings.EqualFold(key.Language, tag) }
	case "class":
		members := f.stated(t, tangle.Classes[0])
		by, keeps = by.OfClass(vocab.Type, tangle.Classes[0], members), func(key rdf.Term) bool { return slices.Contains(members, key) }
	}
	columns := []*attribute.Column{by}
	if m := whole.Measure; m != nil {
		if bounds := pick(n, slices.Sorted(slices.Values(m.Measure.Values))); n.bounded && len(bounds) > 0 {
			if low = slices.Min(bounds); len(bounds) > 1 {
				high = slices.Max(bounds)
			}
			m = m.Within(low, high)
		}
		columns = append(columns, m)
	}
	var conditions []aggregate.Condition
	if c := whole.Dimensions[1]; n.sliced {
		conditions = append(conditions, aggregate.Condition{Column: c, Keys: pick(n, c.Dimension.Keys)})
	}
	return narrowed{sliced(t, whole, conditions, columns, n.limit), keeps, low, high}
}

// sliced evaluates the function of whole on other columns, which are a dimension and
// perhaps a measure.
func sliced(t rapid.TB, whole answer, conditions []aggregate.Condition, columns []*attribute.Column, limit int) answer {
	t.Helper()
	set, err := whole.Set.Sliced(conditions, columns)
	if err != nil {
		t.Fatal(err)
	}
	a := answer{Aggregate: aggregate.Aggregate{Set: set, Dimensions: set.Columns[:1], Function: whole.Function}}
	if len(columns) > 1 {
		a.Measure = set.Columns[1]
	}
	if a.table, err = a.Evaluate(context.Background()); err != nil {
		t.Fatal(err)
	}
	if limit > 0 && limit < len(a.table.Groups) {
		slices.SortStableFunc(a.table.Groups, func(x, y aggregate.Group) int { return cmp.Compare(y.Value, x.Value) })
		a.Limit, a.table.Groups = limit, a.table.Groups[:limit]
	}
	a.query = query.New(a.Aggregate, sparql.Standard())
	return a
}

// stated returns the resources that are stated to be of a class.
func (f facts) stated(t rapid.TB, class string) []rdf.Term {
	edges, err := f.graph.Edges(vocab.Type)
	if err != nil {
		t.Fatal(err)
	}
	nodes, _ := f.graph.Lookup([]string{class})
	var members []graph.Node
	for i, o := range edges.Objects {
		if node, known := nodes[class]; known && o == graph.NodeObject(node) {
			members = append(members, edges.Subjects[i])
		}
	}
	terms, _ := f.graph.Terms(members)
	return terms
}

// A walker follows paths a triple at a time.
type walker struct {
	triples  []graph.Triple
	ontology graph.Ontology
}

func (w walker) follow(start rdf.Term, path []string) []rdf.Term {
	values := []rdf.Term{start}
	for _, step := range path {
		property, inverse := strings.CutPrefix(step, "^")
		var next []rdf.Term
		for _, t := range w.triples {
			from, to := t.Subject, t.Object
			if inverse {
				from, to = to, from
			}
			if from.Kind != rdf.Literal && slices.Contains(values, from) && slices.Contains(w.ontology.Subproperties(property), t.Property) {
				next = append(next, to)
			}
		}
		values = set(next)
	}
	return values
}

func (w walker) keys(fact rdf.Term, a attribute.Attribute) []rdf.Term {
	values := []rdf.Term{fact}
	if !a.IsSelf() {
		values = w.follow(fact, a.Path)
	}
	if len(a.Derivations) > 0 && len(values) > 0 {
		return []rdf.Term{rdf.NewInteger(int64(len(values)))}
	}
	return slices.DeleteFunc(values, isBlank)
}

func (w walker) numbers(fact rdf.Term, a attribute.Attribute) (numbers []float64) {
	last := len(a.Path) - 1
	for _, holder := range w.follow(fact, a.Path[:last]) {
		for _, value := range w.follow(holder, a.Path[last:]) {
			if n, ok := value.Number(); ok {
				numbers = append(numbers, n)
			}
		}
	}
	if a.Times == nil {
		return numbers
	}
	if others := w.numbers(fact, attribute.Attribute{Path: a.Times}); len(numbers) == 1 && len(others) == 1 {
		return []float64{numbers[0] * others[0]}
	}
	return nil
}

func takeLiterally(t *testing.T) {
	corrections := make(map[string]attribute.Correction)
	for _, property := range tangle.Properties {
		corrections[property] = attribute.Correction{Role: attribute.Category}
	}
	correct(t, corrections)
}

func TestNarrowedAggregates_MeanWhatTheManualSays(t *testing.T) {
	takeLiterally(t)
	rapid.Check(t, func(t *rapid.T) {
		triples := dirty.Draw(t, anyValue)
		f, err := inMemory(t, triples, drawSelector(t, triples), rapid.Bool().Draw(t, "infer"))
		if err != nil {
			t.Skip(err)
		}
		members, _ := f.graph.Terms(f.set.Members.ToArray())
		w := walker{triples, f.schema.Ontology}
		for range 8 {
			n := drawNarrowing(t)
			n.limit = 0
			a := f.narrow(t, n)
			got := make(map[rdf.Term]float64)
			for _, g := range a.table.Groups {
				got[g.Keys[0]] = g.Value
			}
			want, size, statistics := w.evaluate(members, n, a)
			if diff := gocmp.Diff(want, got, cmpopts.EquateApprox(1e-9, 1e-9)); diff != "" || a.Set.Size() != size {
				t.Fatalf("%s: %d facts, want %d (-naive +ours):\n%s", a, a.Set.Size(), size, diff)
			}
			c := a.Dimensions[0]
			ours := attribute.Statistics{Support: c.Support, MultiValued: c.MultiValued, Values: c.Values, Distinct: c.Distinct}
			if (n.sliced || n.restriction != "") && (ours != statistics || len(c.Dimension.Labels) != c.Distinct) {
				t.Fatalf("%s: statistics %v, want %v", a, ours, statistics)
			}
		}
	})
}

// evaluate returns the groups, the number of facts in the slice, and the
// statistics of the dimension.
func (w walker) evaluate(members []rdf.Term, n narrowing, a narrowed) (groups map[rdf.Term]float64, size int, s attribute.Statistics) {
	numbers := make(map[rdf.Term][]float64)
	for _, fact := range members {
		if n.sliced && !slices.ContainsFunc(w.keys(fact, n.slice), func(key rdf.Term) bool { return slices.Contains(a.Set.Slice[0].Keys, key) }) {
			continue
		}
		own := []float64{1}
		if n.measure != nil {
			own = slices.DeleteFunc(w.numbers(fact, *n.measure), func(x float64) bool { return x < a.low || x > a.high })
		}
		keys := slices.DeleteFunc(w.keys(fact, n.by), func(key rdf.Term) bool { return !a.keeps(key) })
		for _, key := range keys {
			numbers[key] = append(numbers[key], own...)
		}
		size++
		s.Values += len(keys)
		s.Support += min(1, len(keys))
		s.MultiValued += min(1, len(keys)/2)
	}
	groups, s.Distinct = make(map[rdf.Term]float64), len(numbers)
	for key, all := range numbers {
		if len(all) > 0 {
			groups[key] = apply(n.function, all)
		}
	}
	return groups, size, s
}

func apply(function insight.Function, numbers []float64) float64 {
	var sum float64
	for _, n := range numbers {
		sum += n
	}
	count := float64(len(numbers))
	return map[insight.Function]float64{
		insight.Count: count, insight.Sum: sum, insight.Avg: sum / count, insight.Min: slices.Min(numbers), insight.Max: slices.Max(numbers),
	}[function]
}

func TestNarrowedQueries_AgreeWithTheEngines(t *testing.T) {
	const each = 25
	narrowings := rapid.SliceOfN(rapid.Custom(drawNarrowing), 300, 300)
	testbed.Each(t, func(t *testing.T, name testbed.Engine) {
		t.Parallel()
		confirmed := 0
		keep := func(value rdf.Term) bool { // Virtuoso widens a float at a bound
			return !beyond(name, value) && (name != testbed.Virtuoso || value.Datatype != vocab.XSDFloat)
		}
		for seed, tr := range trials(keep)[:(*graphs+1)/2] {
			e := serve(t, name, tr.triples)
			f, err := e.crawlWhole(t, graph.Selector{Class: tangle.Classes[seed%3]}, seed%2 == 0)
			if err != nil {
				t.Fatal(err)
			}
			full := 0
			for i, n := range narrowings.Example(seed) {
				f.set.Sampled = i%4 == 3 // its query has the guards for unseen values
				if a := f.narrow(t, n); len(a.table.Groups) > 0 && full < each {
					full++
					e.confirm(t, a.answer)
				}
			}
			confirmed += full
		}
		if confirmed < each {
			t.Errorf("only %d aggregates had groups", confirmed)
		}
	})
}

// Each value is a key of its own fact, beside every other in one column.
func TestQueries_TellEachKeyFromTheOthers(t *testing.T) {
	takeLiterally(t)
	values := slices.Concat(slices.Concat(dirty.Families...), []rdf.Term{
		rdf.NewInteger(1), rdf.NewText("true", ""), rdf.NewText("Blue cheese", ""), rdf.NewText("Blue cheese", "fr"),
		rdf.NewText(ns+"r1", ""), rdf.NewText("1969-07-20", ""), rdf.NewLiteral("0.5", vocab.XSDDecimal),
		{Kind: rdf.Literal, Value: "thé ~*'(à)", Language: "fr-CA"}, rdf.NewLiteral("12 €", ns+"price"),
	})
	testbed.Each(t, func(t *testing.T, name testbed.Engine) {
		t.Parallel()
		var triples []graph.Triple
		for i, value := range values {
			if name == testbed.Virtuoso && value.Datatype == vocab.XSDDecimal && len(value.Value) > 16 {
				continue // it sends fewer digits than it holds
			}
			fact := fmt.Sprint("f", i)
			triples = append(triples, triple(fact, "a", iri("Thing")), graph.Triple{Subject: iri(fact), Property: dirty.Fields[0], Object: value})
		}
		e := serve(t, name, triples)
		f, err := e.crawl(t, things, false)
		if err != nil {
			t.Fatal(err)
		}
		whole := f.answer(t, question{by: []attribute.Attribute{{Path: dirty.Fields[:1]}, {Path: []string{attribute.Self}}}, function: insight.Count})
		column, self := whole.Dimensions[0], whole.Dimensions[1]
		for keys := range slices.Chunk(column.Dimension.Keys, 1) {
			only := sliced(t, whole, []aggregate.Condition{{Column: column, Keys: keys}}, []*attribute.Column{self}, 0)
			if how := e.disagreement(only, only.query.Text("")); how != "" {
				t.Errorf("with %v: %s\n%s", keys, how, only.query.Text(""))
			}
		}
		for keys := range slices.Chunk(column.Dimension.Keys, 12) {
			rest := column.Without(keys)
			others := sliced(t, whole, []aggregate.Condition{{Column: rest, Keys: column.Dimension.Keys}}, []*attribute.Column{self}, 0)
			if how := e.disagreement(others, others.query.Text("")); how != "" {
				t.Errorf("%s, without %v", how, keys)
			}
		}
	})
}

// A column of strings alone has a simpler test than one of mixed values.
func TestQueries_RestrictAColumnOfStrings(t *testing.T) {
	takeLiterally(t)
	var triples []graph.Triple
	for i, text := range append([]string{"", "Straße😀", "東京", "1"}, dirty.Hostile...) {
		fact := fmt.Sprint("f", i)
		triples = append(triples, triple(fact, "a", iri("Thing")), graph.Triple{Subject: iri(fact), Property: dirty.Fields[0], Object: rdf.NewText(text, "")})
	}
	testbed.Each(t, func(t *testing.T, name testbed.Engine) {
		e := serve(t, name, triples)
		f, err := e.crawl(t, things, false)
		if err != nil {
			t.Fatal(err)
		}
		whole := f.answer(t, question{by: []attribute.Attribute{{Path: dirty.Fields[:1]}}, function: insight.Count})
		c := whole.Dimensions[0]
		for _, size := range []int{1, 3} {
			for keys := range slices.Chunk(c.Dimension.Keys, size) {
				e.confirm(t, sliced(t, whole, nil, []*attribute.Column{c.Only(keys)}, 0))
				e.confirm(t, sliced(t, whole, nil, []*attribute.Column{c.Without(keys)}, 0))
			}
		}
	})
}

// orders returns two orders. The first has two lines of equal quantity, and reaches
// one of them through two parcels.
func orders() []graph.Triple {
	triples := []graph.Triple{
		triple("o1", "parcel", iri("p1")), triple("o1", "parcel", iri("p2")), triple("o2", "parcel", iri("p3")),
		triple("p1", "line", iri("l1")), triple("p1", "line", iri("l2")), triple("p2", "line", iri("l2")), triple("p3", "line", iri("l3")),
		triple("o1", "shop", iri("north")), triple("o2", "shop", iri("south")), triple("o1", "a", iri("Thing")), triple("o2", "a", iri("Thing")),
		triple("o1", "rate", rdf.NewLiteral("0.5", vocab.XSDDecimal)), triple("o2", "rate", rdf.NewLiteral("1.5", vocab.XSDDecimal)),
	}
	for line, quantity := range []int64{3, 3, 5} {
		triples = append(triples, triple(fmt.Sprint("l", line+1), "quantity", rdf.NewInteger(quantity)))
	}
	return triples
}

func TestQueries_CountANumberOnceForEachHolder(t *testing.T) {
	f, _ := inMemory(t, orders(), things, true)
	wants := map[string]string{
		"sum parcel/line/quantity by shop":                      "north 6 south 5",
		"count parcel/line/quantity by self":                    "o1 2 o2 1",
		"sum product(parcel/line/quantity,rate) by shop":        "south 7.5",
		"sum product(rate,rate) by shop":                        "south 2.25 north 0.25",
		"count by bin(product(rate,parcel/line/quantity))":      "any 1",
		"sum parcel/line/quantity by parcel/line/^line/^parcel": "o1 6 o2 5",
	}
	for text, want := range wants {
		var got []string
		for _, g := range f.answer(t, ask(text)).table.Groups {
			got = append(got, fmt.Sprint(g.Labels[0], " ", g.Value))
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%s: got %v, want %s", text, got, want)
		}
	}
	testbed.Each(t, func(t *testing.T, name testbed.Engine) {
		e := serve(t, name, orders())
		for text := range wants {
			e.confirm(t, f.answer(t, ask(text)))
		}
	})
}

func TestSlice_IsATriplePatternAndPartOfTheID(t *testing.T) {
	f, _ := inMemory(t, orders(), things, true)
	whole := f.answer(t, ask("sum parcel/line/quantity by shop parcel/line"))
	columns := []*attribute.Column{whole.Dimensions[0], whole.Measure}
	all := sliced(t, whole, nil, columns, 0)
	a := sliced(t, whole, []aggregate.Condition{{Column: whole.Dimensions[1], Keys: []rdf.Term{iri("l2")}}}, columns, 0)
	if text := a.query.Text(""); !regexp.MustCompile(`\?fact \w*:parcel/\w*:line \w*:l2 \.`).MatchString(text) || a.table.Whole.Value != 6 {
		t.Errorf("got %v from\n%s", a.table.Whole.Value, text)
	}
	cut := sliced(t, whole, nil, columns, 1)
	if a.ID() == all.ID() || cut.ID() != all.ID() || all.Set.Columns[0] != columns[0] || a.Set.Total != 2 || a.Set.Size() != 1 {
		t.Errorf("%s, %s and %s", all, a, cut)
	}
}

func TestLimit_CutsAtTheEndpoint(t *testing.T) {
	var triples []graph.Triple
	for i, kind := range strings.Fields("a a a b b c c d") {
		fact := fmt.Sprint("f", i)
		triples = append(triples, triple(fact, "a", iri("Thing")), triple(fact, "kind", iri(kind)))
	}
	f, _ := inMemory(t, triples, things, true)
	whole := f.answer(t, ask("count by kind"))
	testbed.Each(t, func(t *testing.T, name testbed.Engine) {
		e, a := serve(t, name, triples), sliced(t, whole, nil, whole.Dimensions, 2)
		got, err := a.query.Evaluate(t.Context(), e.client, english)
		if err != nil || len(got.Groups) != 2 || len(got.Whole) != 1 || got.Whole[0].Facts != 8 {
			t.Fatalf("got %+v, %v", got, err)
		}
		// Two kinds are tied for the second place, and the fourth is not one of them.
		for i, agrees := range map[int]bool{1: true, 2: true, 3: false} {
			a.table.Groups[1] = whole.table.Groups[i]
			if how := e.disagreement(a, a.query.Text("")); (how == "") != agrees {
				t.Errorf("with %v second: %q", whole.table.Groups[i].Labels, how)
			}
		}
	})
}
