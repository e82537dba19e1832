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
