package cube

import (
	"context"
	"math/rand/v2"
)

// A Stratum is a simple random sample of the facts of one group.
type Stratum struct {
	Size  int      // the exact number of facts in the group
	Facts []uint32 // in random order, so that any prefix is a sample too
}

// Sample draws up to perGroup facts from each group of the node with the given
// dimensions. The strata are in key order, like the groups of a [Table].
func Sample(ctx context.Context, dims []*Dimension, perGroup int, random *rand.Rand) ([]Stratum, error) {
	if err := (Lattice{Dimensions: dims}).check(); err != nil {
		return nil, err
	}
	var strata []Stratum
	for part := range newNode(0, Node{}, dims).parts(float64(entryBudget(dims))) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		part.number(newWorkers(1)) // in one partition, cells are groups and sources are facts
		strata = append(strata, part.sample(max(perGroup, 0), random)...)
		part.release()
	}
	return strata, nil
}

// sample fills a reservoir for each group of a root. Each is shuffled as it fills.
func (n *node) sample(perGroup int, random *rand.Rand) []Stratum {
	strata, total := make([]Stratum, len(n.facts)), 0
	for _, size := range n.facts {
		total += min(int(size), perGroup)
	}
	space := make([]uint32, total)
	for g, size := range n.facts {
		r := min(int(size), perGroup)
		strata[g].Facts, space = space[:r:r], space[r:]
	}
	for i, fact := range n.scan.sources {
		s := &strata[n.scan.cells[i]]
		if j := random.IntN(s.Size + 1); j < len(s.Facts) {
			if s.Size < len(s.Facts) {
				s.Facts[s.Size] = s.Facts[j]
			}
			s.Facts[j] = fact
		}
		s.Size++
	}
	return strata
}
