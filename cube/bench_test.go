package cube

import "testing"

func BenchmarkSummarize(b *testing.B) {
	for _, c := range []struct {
		name         string
		fewest, most int
	}{{"regular", 1, 1}, {"ragged", 0, 3}} {
		b.Run(c.name, func(b *testing.B) {
			const facts = 1_000_000
			l := randomData(facts, 3, 100, 15, c.fewest, c.most).lattice(AllNodes(3))
			for b.Loop() {
				must(Summarize(b.Context(), l, Options{}))
			}
			b.ReportMetric(facts*float64(b.N)/b.Elapsed().Seconds(), "facts/s")
		})
	}
}

// BenchmarkGroup has the shape of the lattices that a search makes by the thousand.
func BenchmarkGroup(b *testing.B) {
	l := randomData(5000, 3, 20, 20, 0, 2).lattice(AllNodes(3))
	b.ReportAllocs()
	for b.Loop() {
		must(Group(b.Context(), l, Options{Workers: 1}))
	}
}
