package spade

import (
	"context"
	"slices"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/quotient"
	"github.com/spade/spade/internal/usage"
	"github.com/spade/spade/summary"
)

// Summary describes the graph: its classes and properties, the fact sets that
// would be analysed, and a quotient summary unless kind is empty. For the fact
// sets that o names, it also lists each attribute with its role.
func (s *Source) Summary(ctx context.Context, kind summary.Kind, o Options) (_ *summary.Summary, err error) {
	defer s.diagnose(ctx, &err)
	extent := graph.Surveyed
	if kind != "" {
		if !slices.Contains(quotient.Kinds, kind) {
			return nil, usage.Errorf("unknown kind of summary %q: use weak, strong, typed-weak or typed-strong", kind)
		}
		extent = graph.Part
	}
	p, err := s.plan(ctx, o, false)
	if err != nil {
		return nil, err
	}
	crawled, err := p.read(ctx, extent)
	if err != nil {
		return nil, err
	}
	named := len(p.request.Selectors) > 0
	if crawled.Whole != nil && !named {
		defer crawled.Close()
		// The whole graph is at hand, so the choice of fact sets costs no request.
		if crawled, err = p.read(ctx, graph.Scoped); err != nil {
			return nil, err
		}
	}
	a, err := p.analysis(crawled)
	if err != nil {
		return nil, err
	}
	defer a.Close()
	return a.Summary(ctx, kind, named)
}
