package explore

import (
	"slices"
	"testing"
	"time"

	"github.com/spade/spade/insight"
)

func TestMergePins_KeepsEveryGapAndTheOldestDate(t *testing.T) {
	older := time.Date(2026, time.March, 1, 0, 0, 0, 0, time.UTC)
	r := mergePins([]pin{
		{Result: &insight.Result{CrawledAt: older.Add(time.Hour), Gaps: []string{"a"}, Warnings: []string{"a"}, Insights: []insight.Insight{{Rank: 7}}}},
		{Result: &insight.Result{CrawledAt: older, Gaps: []string{"a", "b"}, Warnings: []string{"c"}, Insights: []insight.Insight{{Rank: 3}}}},
	})
	if !slices.Equal(r.Gaps, []string{"a", "b"}) || !slices.Equal(r.Warnings, []string{"a", "c"}) || !r.CrawledAt.Equal(older) {
		t.Errorf("got the gaps %q, the warnings %q and the date %v", r.Gaps, r.Warnings, r.CrawledAt)
	}
	if len(r.Insights) != 2 || r.Insights[0].Rank != 1 || r.Insights[1].Rank != 2 {
		t.Errorf("got %+v, want two insights ranked in the order of pinning", r.Insights)
	}
}
