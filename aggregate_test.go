package spade_test

import (
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/spade/spade"
	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/testbed"
	"github.com/spade/spade/internal/testbed/gen"
)

func TestAggregate_IsTheSameFromCachedColumns(t *testing.T) {
	source := openSource(t, testbed.Serve(t, testbed.Oxigraph, gen.Demo(1).Reader()).URL, spade.Config{})
	o := spade.DefaultOptions()
	o.K = 25
	for _, in := range analysed(t, source, o).Insights {
		cached := ofClass(in.FactSet.ID)
		uncached := cached
		uncached.MaxValues++ // no catalog was made with that
		want, got := aggregated(t, source, aggregationOf(in), uncached), aggregated(t, source, aggregationOf(in), cached)
		if diff := cmp.Diff(want, got); diff != "" {
			t.Errorf("%s (-from the triples +from the columns):\n%s", in.Title, diff)
		}
	}
}

func TestAnalyze_DismissesAnInsightWithItsTwins(t *testing.T) {
	source := openSource(t, testbed.Serve(t, testbed.Oxigraph, gen.Demo(1).Reader()).URL, spade.Config{})
	ids := func(o spade.Options) (ids []string) {
		for _, in := range analysed(t, source, o).Insights {
			ids = append(ids, in.ID)
		}
		return ids
	}
	o := spade.DefaultOptions()
	o.K = 6
	all := analysed(t, source, o).Insights
	twinned := slices.IndexFunc(all, func(in insight.Insight) bool { return len(in.Folded) > 0 })
	if len(all) < o.K || twinned < 0 {
		t.Fatalf("%d insights, none with a twin", len(all))
	}
	want := slices.Delete(ids(o), twinned, twinned+1)
	o.K, o.Dismiss = 5, []string{all[twinned].ID}
	if diff := cmp.Diff(want, ids(o)); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}
