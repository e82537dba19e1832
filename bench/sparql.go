package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"time"

	"github.com/spade/spade/cube"
	"github.com/spade/spade/endpoint"
	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/query"
	"github.com/spade/spade/internal/search"
	"github.com/spade/spade/internal/sparql"
	"github.com/spade/spade/internal/subset"
)

const (
	candidatesSent = 30
	patience       = 5 * time.Second // a longer query counts as this long
)

// againstSPARQL estimates what it would take to send every candidate of a search
// by variance to Fuseki, from a random sample of them.
func againstSPARQL(ctx context.Context, b *bench) error {
	graphs, err := b.realGraphs(ctx)
	if err != nil {
		return err
	}
	defer b.release()
	b.table("Graph", "Candidates", "Sent", "Mean query", "All, estimated", "Spade's search", "Ratio")
	for _, g := range graphs {
		sets, err := g.factSets(ctx, true)
		if err != nil {
			return err
		}
		ours, err := fastest(func() error {
			_, err := search.Run(ctx, sets, byVariance())
			return err
		})
		if err != nil {
			return err
		}
		all := candidates(sets)
		sent, mean, err := sendSample(ctx, g.URL, all, int(math.Ceil(candidatesSent*b.size)))
		if err != nil {
			return fmt.Errorf("%s: %w", g.name, err)
		}
		whole := mean * time.Duration(len(all))
		b.row(g.name, count(len(all)), count(sent), duration(mean), duration(whole), duration(ours), count(int(whole/ours)))
	}
	return nil
}

// candidates lists the aggregates of a search by variance.
func candidates(sets []*aggregate.FactSet) (all []aggregate.Aggregate) {
	for _, set := range sets {
		dimensions, measures := map[*cube.Dimension]*attribute.Column{}, map[*cube.Measure]*attribute.Column{}
		for _, c := range set.Columns {
			if c.Dimension != nil {
				dimensions[set.Lattice([]*attribute.Column{c}, nil).Dimensions[0]] = c
			}
			if c.Measure != nil {
				measures[set.Lattice(nil, []*attribute.Column{c}).Measures[0]] = c
			}
		}
		for _, l := range search.Lattices([]*aggregate.FactSet{set}, byVariance()) {
			for _, n := range l.Nodes {
				a := aggregate.Aggregate{Set: set, Function: insight.Count}
				for _, d := range subset.Pick(n.Dims, l.Dimensions) {
					a.Dimensions = append(a.Dimensions, dimensions[d])
				}
				all = appendMeasured(append(all, a), a, n, l.Measures, measures)
			}
		}
	}
	return all
}

func appendMeasured(all []aggregate.Aggregate, a aggregate.Aggregate, n cube.Node, measures []*cube.Measure, columns map[*cube.Measure]*attribute.Column) []aggregate.Aggregate {
	for m, measure := range measures {
		for f, function := range aggregate.Functions {
			if n.Wants(m).Has(cube.Func(f)) {
				a.Measure, a.Function = columns[measure], function
				all = append(all, a)
			}
		}
	}
	return all
}

// sendSample sends up to n random candidates, one at a time, and checks each answer against ours.
func sendSample(ctx context.Context, url string, all []aggregate.Aggregate, n int) (sent int, mean time.Duration, err error) {
	// Fuseki gives up just after we do, so that an abandoned query does not slow the next.
	client, err := endpoint.New(fmt.Sprintf("%s?timeout=%v", url, patience.Seconds()+0.1), endpoint.Options{})
	if err != nil {
		return 0, 0, err
	}
	defer client.Close()
	var total time.Duration
	for _, i := range rand.New(rand.NewPCG(1, 1)).Perm(len(all)) {
		if sent == n || total > 4*patience {
			break
		}
		if q := query.New(all[i], sparql.Standard()); q.Inexpressible == "" {
			took, err := send(ctx, client, all[i], q)
			if err != nil {
				return 0, 0, fmt.Errorf("%v: %w", all[i], err)
			}
			sent, total = sent+1, total+took
		}
	}
	return sent, total / time.Duration(max(sent, 1)), nil
}

func send(ctx context.Context, client *endpoint.Client, a aggregate.Aggregate, q *query.Query) (time.Duration, error) {
	ours, err := a.Evaluate(ctx)
	if err != nil {
		return 0, err
	}
	in := insight.Insight{Function: a.Function}
	for _, variable := range q.Variables {
		in.Dimensions = append(in.Dimensions, insight.Dimension{Variable: variable})
	}
	for _, g := range ours.Groups {
		group := insight.Group{Labels: g.Labels, Value: g.Value}
		for _, key := range g.Keys {
			group.Keys = append(group.Keys, key.String())
		}
		in.Groups = append(in.Groups, group)
	}
	limited, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	return timed(func() error {
		differences, err := query.Check(limited, client, in, q.Text("A candidate"))
		switch {
		case errors.Is(limited.Err(), context.DeadlineExceeded):
			return nil
		case len(differences) > 0:
			return fmt.Errorf("the endpoint disagrees in %d groups", len(differences))
		default:
			return err
		}
	})
}
