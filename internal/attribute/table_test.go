package attribute

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// drawLists gives so many items distinct codes below a limit: often one each.
func drawLists(t *rapid.T, items, limit int) [][]uint32 {
	least, most := 0, min(3, limit)
	if rapid.Bool().Draw(t, "single") {
		least, most = 1, 1
	}
	codes := rapid.SliceOfNDistinct(rapid.Uint32Range(0, uint32(limit-1)), least, most, rapid.ID)
	return rapid.SliceOfN(codes, items, items).Draw(t, "lists")
}

func TestTable_AgreesWithCountingByFact(t *testing.T) {
	values := []rdf.Term{
		rdf.NewInteger(3), rdf.NewText("-2.5", ""), rdf.NewLiteral("1.5", vocab.XSDInteger), rdf.NewText("many", "en"),
		rdf.NewIRI("urn:a"), rdf.NewBlank("b"),
	}
	rapid.Check(t, func(t *rapid.T) {
		const holders = 4
		facts := rapid.IntRange(0, 8).Draw(t, "facts")
		parent, byFact := &table{values: slices.Repeat(values[4:5], holders), nodes: sequence(holders)}, listsOf(drawLists(t, facts, holders))
		parent.assign(byFact)
		held := drawLists(t, holders, len(values))
		child := &table{values: values, nodes: []graph.Node{0, 0, 0, 0, 7, 9}, parent: parent, held: held}
		child.assign(parent.compose(listsOf(held), len(values)))

		frequencies, holdings := make([]int, len(values)), make([]int, len(values))
		support, multiValued, fanout, fractions := 0, 0, 0, false
		for fact := range facts {
			for _, code := range child.of(fact) {
				n, _ := values[code].Number()
				frequencies[code], fractions = frequencies[code]+1, fractions || n != math.Trunc(n)
			}
			for _, code := range child.appendHeld(nil, fact) {
				holdings[code]++
			}
			n := len(child.of(fact))
			support, multiValued, fanout = support+min(n, 1), multiValued+min(n/2, 1), max(fanout, len(child.appendHeld(nil, fact)))
		}
		if !slices.Equal(child.frequencies, frequencies) || !slices.Equal(child.holdings(), holdings) {
			t.Errorf("frequencies %v and holdings %v, want %v and %v", child.frequencies, child.holdings(), frequencies, holdings)
		}
		if child.support != support || child.multiValued != multiValued || child.single != (unlessSingle(child.offsets) == nil) {
			t.Errorf("%+v for the offsets %v", child.counts, child.offsets)
		}
		if got := parent.fanout(listsOf(held)); got != fanout || child.hasFractions() != fractions {
			t.Errorf("fanout %d and fractions %v, want %d and %v", got, child.hasFractions(), fanout, fractions)
		}
		if got := child.resources.ToArray(); !slices.Equal(got, []graph.Node{7, 9}) {
			t.Errorf("resources %v", got)
		}
	})
}

func TestNodeIndex_AgreesWithAMapAfterRecycling(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		want := rapid.MapOf(rapid.Uint32Range(0, 200), rapid.Uint32Range(0, 9)).Draw(t, "codes")
		x := newNodeIndex()
		defer x.release()
		for node, code := range want {
			x.add(node, code)
		}
		for node := range graph.Node(300) {
			code, known := want[node]
			if got, ok := x.code(node); ok != known || known && got != code {
				t.Fatalf("node %d has %d, %v", node, got, ok)
			}
		}
	})
}

func TestBulk_CountsNumbersThatEndInNine(t *testing.T) {
	number := rapid.OneOf(rapid.Float64(), rapid.Float64Range(-30, 30), rapid.Float64Range(1<<53-100, 1<<53+100))
	rapid.Check(t, func(t *rapid.T) {
		var s bulk
		n := number.Draw(t, "number")
		if s.add(n, 1); (s.nines == 1) != (math.Mod(math.Trunc(n), 10) == 9) {
			t.Errorf("%d for %v", s.nines, n)
		}
	})
}
