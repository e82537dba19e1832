package main

import (
	"testing"

	"github.com/spade/spade/cube"
)

// BenchmarkBase is for profiling: go test -run - -bench Base -cpuprofile cpu.prof
func BenchmarkBase(b *testing.B) {
	for name, share := range map[string]float64{"single": 0, "multi": 0.3} {
		b.Run(name, func(b *testing.B) {
			s := (&bench{size: 1}).base()
			s.MultiValued = share
			l, err := s.generate().lattice()
			for err == nil && b.Loop() {
				_, err = cube.Summarize(b.Context(), l, cube.Options{})
			}
			if err != nil {
				b.Fatal(err)
			}
		})
	}
}

func smallLattice(t *testing.T, multiValued float64) cube.Lattice {
	t.Helper()
	l, err := shape{Facts: 500, Dimensions: 3, Measures: 2, MultiValued: multiValued}.generate().lattice()
	if err != nil {
		t.Fatal(err)
	}
	return l
}

// Theorem 1: with every dimension multi-valued, plain roll-up gets only the root
// right, and min and max everywhere.
func TestArrayCubeErrsAsThePaperSays(t *testing.T) {
	const nodesBelowRoot, countsSumsAndAverages = 6, 1 + 2*3
	for share, want := range map[float64]int{0: 0, 0.3: nodesBelowRoot * countsSumsAndAverages} {
		l := smallLattice(t, share)
		truth, err := cube.Group(t.Context(), l, cube.Options{})
		if err != nil {
			t.Fatal(err)
		}
		var got tally
		if got.add(l, truth, arrayCube(l)); len(got.factors) != want {
			t.Errorf("with %v multi-valued, %d aggregates are wrong, want %d", share, len(got.factors), want)
		}
	}
}

func TestAWrongResultGetsNoTime(t *testing.T) {
	want, err := mvdcube(smallLattice(t, 0), 1).run(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	if _, err := mvdcube(smallLattice(t, 0.01), 1).time(t.Context(), want); err == nil {
		t.Error("the variances of other data were accepted")
	}
}

func TestDuckDBAgrees(t *testing.T) {
	for _, share := range []float64{0, 0.3} {
		r, err := (&bench{out: t.Output()}).startRace(t.Context(), "Small", shape{Facts: 500, Dimensions: 2, Measures: 2, MultiValued: share})
		if err == nil {
			_, err = r.againstDuckDB(t.Context())
		}
		if err != nil {
			t.Error(err)
		}
	}
}
