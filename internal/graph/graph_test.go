package graph_test

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/spade/spade/internal/graph"
)

func TestSetOf_AgreesWithSorting(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		nodes := rapid.SliceOf(rapid.Uint32Range(0, rapid.SampledFrom([]uint32{70, 200_000, 1<<32 - 1}).Draw(t, "last"))).Draw(t, "nodes")
		first, step := rapid.Uint32Range(0, 140_000).Draw(t, "first"), rapid.Uint32Range(1, 20).Draw(t, "step")
		for i := range rapid.SampledFrom([]uint32{0, 1000, 6000}).Draw(t, "run") {
			nodes = append(nodes, first+i*step)
		}
		got, want := graph.SetOf(nodes), slices.Compact(slices.Sorted(slices.Values(nodes)))
		if err := got.Validate(); err != nil || !slices.Equal(got.ToArray(), want) {
			t.Errorf("got %v, %v", got, err)
		}
	})
}
