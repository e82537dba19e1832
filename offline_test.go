package spade_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/spade/spade"
	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/testbed/inmemory"
)

// These tests need no engine: they write a crawl into the cache themselves.

const neverContacted = "http://127.0.0.1:9/sparql"

// harbour has 60 boats. The 20 of the north are 10 m long, and the rest 30 m plus an increase.
// Boat 0 is both red and blue, and the others are one of the two by turns.
func harbour(increase int) *inmemory.Builder {
	b := new(inmemory.Builder).Table("Boat", 60, func(i int) inmemory.Row {
		row := inmemory.Row{"port": ":south", "length": fmt.Sprint(30+increase, ".", i%10), "colour": []string{"red", "blue"}[i%2]}
		if i < 20 {
			row["port"], row["length"] = ":north", fmt.Sprint("10.", i%10)
		}
		if i == 0 {
			row["colour"] = "red|blue"
		}
		return row
	})
	b.Add("", "north", inmemory.Row{"label": "North Quay"})
	b.Add("", "length", inmemory.Row{"label": "overall length"})
	return b
}

func openOffline(t *testing.T, path string) *spade.Source {
	t.Helper()
	s, err := spade.Open(neverContacted, spade.Config{Cache: path, Offline: true})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { s.Close() })
	return s
}

func cachedHarbour(t *testing.T) (*spade.Source, spade.Options) {
	t.Helper()
	path, o := filepath.Join(t.TempDir(), "cache.db"), spade.DefaultOptions()
	harbour(0).Store(t, path, neverContacted)
	o.Classes = []string{"boats"}
	return openOffline(t, path), o
}

func valuesByLabel(in insight.Insight) map[string]string {
	values := make(map[string]string)
	for _, g := range in.Groups {
		values[strings.Join(g.Labels, ",")] = fmt.Sprintf("%.2f of %d", g.Value, g.Facts)
	}
	return values
}

func TestOffline_Aggregate(t *testing.T) {
	s, o := cachedHarbour(t)
	for name, c := range map[string]struct {
		spade.Aggregation
		slice []string
		want  map[string]string
	}{
		"an average by default": {spade.Aggregation{By: []string{"port"}, Measure: "overall length"}, nil, map[string]string{"North Quay": "10.45 of 20", "south": "30.45 of 40"}},
		"in each of its groups": {spade.Aggregation{By: []string{"colour"}}, nil, map[string]string{"red": "30.00 of 30", "blue": "31.00 of 31"}},
		"a slice by a label":    {spade.Aggregation{By: []string{"colour"}}, []string{"port=north quay"}, map[string]string{"red": "10.00 of 10", "blue": "11.00 of 11"}},
		"every condition":       {spade.Aggregation{By: []string{"port"}}, []string{"colour=red", "colour=blue"}, map[string]string{"North Quay": "1.00 of 1"}},
	} {
		o.Slice = c.slice
		result, err := s.Aggregate(t.Context(), c.Aggregation, o)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		if diff := cmp.Diff(c.want, valuesByLabel(result.Insights[0])); diff != "" {
			t.Errorf("%s:\n%s", name, diff)
		}
	}
}

func TestOffline_MistakesAreUsageErrors(t *testing.T) {
	s, o := cachedHarbour(t)
	for want, c := range map[string]struct{ by, slice string }{
		"did you mean <http://example.org/colour>": {"color", "port=south"},
		"has no property <http://example.org/x>":   {"<http://example.org/x>", "port=south"},
		"its commonest values are “south” and":     {"colour", "port=east"},
	} {
		o.Slice = []string{c.slice}
		if _, err := s.Aggregate(t.Context(), spade.Aggregation{By: []string{c.by}}, o); !errors.Is(err, spade.ErrUsage) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want a usage error with %q", err, want)
		}
	}
	if _, err := s.Summary(t.Context(), "feeble", o); !errors.Is(err, spade.ErrUsage) || !strings.Contains(err.Error(), "use weak") {
		t.Errorf("an unknown kind of summary: %v", err)
	}
}

func TestOffline_DismissedInsightsMakeRoom(t *testing.T) {
	s, o := cachedHarbour(t)
	o.Score, o.K = "variance", 3
	all, err := s.Analyze(t.Context(), o)
	if err != nil || len(all.Insights) != 3 {
		t.Fatalf("got %v, %v", all, err)
	}
	o.K, o.Dismiss = 2, []string{all.Insights[0].ID}
	rest, err := s.Analyze(t.Context(), o)
	if err != nil || len(rest.Insights) != 2 || rest.Insights[1].ID != all.Insights[2].ID || rest.Insights[1].Rank != 2 {
		t.Errorf("got %v, %v; want the second and the third insight", rest, err)
	}
}

func TestOffline_ExportHoldsTheSlice(t *testing.T) {
	s, o := cachedHarbour(t)
	path := filepath.Join(t.TempDir(), "boats.csv")
	o.Slice = []string{"port=North Quay"}
	if _, err := s.Export(t.Context(), path, o); err != nil {
		t.Fatal(err)
	}
	text, err := os.ReadFile(path)
	if rows := strings.Count(string(text), "\n") - 1; err != nil || rows != 20 || strings.Contains(string(text), "south") {
		t.Errorf("got %d rows, %v:\n%s", rows, err, text)
	}
}

func TestOffline_DiffEvaluatesWhatLeftTheList(t *testing.T) {
	path, o := filepath.Join(t.TempDir(), "cache.db"), spade.DefaultOptions()
	o.Score, o.K, o.Slice, o.With = "variance", 1, []string{"colour=blue"}, []string{"port"}
	harbour(0).Store(t, path, neverContacted)
	s := openOffline(t, path)
	before, err := s.Analyze(t.Context(), o)
	if err != nil {
		t.Fatal(err)
	}
	harbour(30).Store(t, path, neverContacted)
	o.Slice = nil
	if _, err := s.Analyze(t.Context(), o); err != nil {
		t.Fatal(err)
	}
	diff, err := s.Diff(t.Context(), 0, 0, spade.DefaultThreshold)
	if err != nil {
		t.Fatal(err)
	}
	var changed []string
	for _, c := range diff.Changes {
		for _, g := range c.Groups {
			changed = append(changed, fmt.Sprintf("%s %s %.0f to %.0f", c.ID, g.Labels, *g.Old, *g.New))
		}
	}
	if want := before.Insights[0].ID + " [south] 610 to 1210"; len(changed) != 1 || changed[0] != want {
		t.Errorf("got %q, want the 20 blue boats of the south: %q", changed, want)
	}
}
