package main

import (
	"context"
	"fmt"
	"math"
	"time"

	"github.com/spade/spade/cube"
)

// variances is what every contender computes. For each node it has the variance
// of the count of facts, then that of each function of each measure.
type variances map[cube.DimSet][]float64

// A contender is one way to compute them.
type contender struct {
	name string
	run  func(context.Context) (variances, error)
}

func mvdcube(l cube.Lattice, workers int) contender {
	return contender{"Spade", func(ctx context.Context) (variances, error) {
		summaries, err := cube.Summarize(ctx, l, cube.Options{Workers: workers})
		v := variances{}
		for i, s := range summaries {
			v[l.Nodes[i].Dims] = variancesOf(s)
		}
		return v, err
	}}
}

func variancesOf(s cube.Summary) []float64 {
	row := []float64{s.Facts.Variance()}
	for _, measure := range s.Measures {
		for _, moments := range measure {
			row = append(row, moments.Variance())
		}
	}
	return row
}

// check returns an error unless got agrees with v to seven digits.
func (v variances) check(got variances) error {
	if len(got) != len(v) {
		return fmt.Errorf("%d nodes, want %d", len(got), len(v))
	}
	for node, row := range v {
		if len(got[node]) != len(row) {
			return fmt.Errorf("node %#b has %d aggregates, want %d", node, len(got[node]), len(row))
		}
		for i, want := range row {
			if !(math.Abs(got[node][i]-want) <= 1e-7*want+1e-12) {
				return fmt.Errorf("node %#b, aggregate %d: variance %v, want %v", node, i, got[node][i], want)
			}
		}
	}
	return nil
}

// time returns the contender's best time. Every run must give the wanted result.
func (c contender) time(ctx context.Context, want variances) (time.Duration, error) {
	took, err := fastest(func() error {
		got, err := c.run(ctx)
		if err != nil {
			return err
		}
		return want.check(got)
	})
	if err != nil {
		return 0, fmt.Errorf("%s: %w", c.name, err)
	}
	return took, nil
}
