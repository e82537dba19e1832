package cube

import (
	"context"
	"slices"

	"github.com/spade/spade/stats"
)

// A Summary holds the moments of the groups' values for each aggregate of one
// node. The Count of each is that aggregate's number of groups.
type Summary struct {
	Facts    stats.Moments             // the count of facts
	Measures [][NumFuncs]stats.Moments // by measure and function; empty if not wanted
}

// Summarize evaluates a lattice and returns a summary for each of l.Nodes. It
// folds each partition into the moments as it is finished, and stores no result.
func Summarize(ctx context.Context, l Lattice, opts Options) ([]Summary, error) {
	s := summarizer{lattice: l, out: make([]Summary, len(l.Nodes))}
	for i := range s.out {
		s.out[i].Measures = make([][NumFuncs]stats.Moments, len(l.Measures))
	}
	if err := evaluate(ctx, l, opts, s); err != nil {
		return nil, err
	}
	return s.out, nil
}

// summarizer is the sink that keeps moments.
type summarizer struct {
	lattice Lattice
	out     []Summary
}

// foldSize is the number of groups folded at a time: their values stay in the
// first-level cache. With 512, a group's five values would all share one cache set.
const foldSize = 400

func (s summarizer) putGroups(node int, _ [][]uint32, facts []uint32) {
	var values [foldSize]float64
	for chunk := range slices.Chunk(facts, foldSize) {
		for i, n := range chunk {
			values[i] = float64(n)
		}
		s.out[node].Facts.Add(values[:len(chunk)]...)
	}
	for m, measure := range s.lattice.Measures {
		if measure.Regular() && s.lattice.Nodes[node].Wants(m).Has(Count) {
			s.out[node].Measures[m][Count] = s.out[node].Facts
		}
	}
}

func (s summarizer) putCells(node, measure int, cells []Cell) {
	var values [NumFuncs][foldSize]float64
	for chunk := range slices.Chunk(cells, foldSize) {
		n := transpose(&values, chunk)
		for f := range Func(NumFuncs) {
			if s.lattice.Nodes[node].Wants(measure).Has(f) {
				s.out[node].Measures[measure][f].Add(values[f][:n]...)
			}
		}
	}
}

// putVectors takes the powers about a run's first value, which costs at most a
// factor of foldSize in precision and saves a pass for the mean.
func (s summarizer) putVectors(node int, measures []int, facts []uint32, cells []vectorCell) {
	wants := s.lattice.Nodes[node].Wants
	for run := range slices.Chunk(cells, foldSize) {
		for _, f := range []Func{Sum, Avg, Min, Max} { // putGroups has done the count
			if !slices.ContainsFunc(measures, func(m int) bool { return wants(m).Has(f) }) {
				continue
			}
			origin := run[0].value(f, facts[0])
			sums := powerSums(run, facts, f, origin)
			for l, m := range measures {
				if wants(m).Has(f) {
					s.out[node].Measures[m][f].Merge(stats.FromPowerSums(len(run), origin[l], sums[0][l], sums[1][l], sums[2][l], sums[3][l]))
				}
			}
		}
		facts = facts[len(run):]
	}
}

// transpose lists the value of each function on the cells that are not empty,
// and returns their number.
func transpose(values *[NumFuncs][foldSize]float64, cells []Cell) int {
	n := 0
	for i := range cells {
		c, count := &cells[i], float64(cells[i].Count)
		values[Count][n], values[Sum][n], values[Avg][n] = count, c.Sum, c.Sum/count
		values[Min][n], values[Max][n] = c.Min, c.Max
		n += int(min(c.Facts, 1)) // the next cell overwrites an empty one
	}
	return n
}
