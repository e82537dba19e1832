package spade

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/spade/spade/cube"
	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/analysis"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/usage"
)

// An Aggregation names one aggregate. Attributes are written as in [Options].
type Aggregation struct {
	By      []string // 1 to 4 dimensions
	Measure string   // empty to count facts
	// Function is by default the count without a measure, and the average with one.
	Function insight.Function
}

// Aggregate computes one aggregate over the one fact set that o names. It takes
// any attribute, also one that the search would pass over. The result holds one
// insight, and is not added to the history.
func (s *Source) Aggregate(ctx context.Context, a Aggregation, o Options) (_ *insight.Result, err error) {
	defer s.diagnose(ctx, &err)
	if err := cmp.Or(o.checkOneSet(), a.validate()); err != nil {
		return nil, err
	}
	ctx = s.limit(ctx, o)
	p, err := s.plan(ctx, o, false)
	if err != nil {
		return nil, err
	}
	request, err := p.aggregation(a)
	if err != nil {
		return nil, err
	}
	p.request.PathLength = 0
	for _, wanted := range request.Attributes() {
		p.cover(wanted)
		for _, path := range wanted.Paths() {
			if !slices.ContainsFunc(path, attribute.IsInverse) { // the neighbours then serve other paths as well
				p.request.PathLength = max(p.request.PathLength, len(path)-1)
			}
		}
	}
	read, err := p.open(ctx)
	if err != nil {
		return nil, err
	}
	defer read.Close()
	set := read.FirstSet()
	result, err := read.One(ctx, set, request, p.Score)
	if err == nil && len(request.Attributes()) == 1 && result.Insights[0].Basis == insight.Endpoint && len(result.Insights[0].Groups) == 0 {
		err = read.CheckMet(set, request.By[0]) // the facts outside the sample lack it too
	}
	if errors.Is(err, usage.Err) {
		return nil, err
	}
	return result, err
}

func (o Options) checkOneSet() error {
	if sets := len(o.Classes) + len(o.Having) + len(o.Where) + len(o.Nodes); max(sets, len(o.Statements)) != 1 {
		return usage.Errorf("name exactly one fact set, by --class, --having, --where or --node, and on a Wikibase by --statements")
	}
	return nil
}

func (a Aggregation) validate() error {
	switch {
	case len(a.By) < 1 || len(a.By) > cube.MaxDimensions:
		return usage.Errorf("name from 1 to %d attributes to group by, each with --by", cube.MaxDimensions)
	case a.Function != "" && !slices.Contains(aggregate.Functions[:], a.Function):
		return usage.Errorf("--func %q is unknown; use count, sum, avg, min or max", a.Function)
	case a.Measure == "" && a.Function != "" && a.Function != insight.Count:
		return usage.Errorf("--func %s needs a --measure", a.Function)
	case a.Measure == "":
		return checkAttributes("--by", a.By...)
	default:
		return cmp.Or(checkAttributes("--by", a.By...), checkAttributes("--measure", a.Measure))
	}
}

func (p *plan) aggregation(a Aggregation) (analysis.Request, error) {
	by, err := p.names.Attributes("--by", a.By...)
	if err != nil {
		return analysis.Request{}, err
	}
	for i, d := range by {
		if slices.ContainsFunc(by[:i], func(other attribute.Attribute) bool { return other.ID() == d.ID() }) {
			return analysis.Request{}, usage.Errorf("--by %s is given twice", d.ID())
		}
	}
	if a.Measure == "" {
		return analysis.Request{By: by, Function: insight.Count}, nil
	}
	measure, err := p.names.Attributes("--measure", a.Measure)
	if err != nil {
		return analysis.Request{}, err
	}
	return analysis.Request{By: by, Measure: &measure[0], Function: cmp.Or(a.Function, insight.Avg)}, nil
}
