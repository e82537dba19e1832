package main

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/spade/spade/insight"
)

func TestFolder_RemovesEarlierFilesUnlessEdited(t *testing.T) {
	f := folder{t.TempDir(), ".rq", new(sparqlFlags).queries}
	earlier := &insight.Result{Insights: []insight.Insight{{Rank: 1, Title: "Old", SPARQL: "a"}, {Rank: 2, Title: "Edited", SPARQL: "b"}}}
	current := &insight.Result{Insights: []insight.Insight{{Rank: 1, Title: "New", SPARQL: "c"}}}
	edited := f.write(earlier.Insights, earlier, nil).paths[2]
	check(t, os.WriteFile(edited, []byte("b LIMIT 1"), 0o600))

	got := f.write(current.Insights, current, func(yield func(*insight.Run, error) bool) { yield(&insight.Run{Result: earlier}, nil) })
	check(t, got.err)
	left, err := filepath.Glob(filepath.Join(f.path, "*"))
	check(t, err)
	if !slices.Equal(left, []string{got.paths[1], edited}) || !slices.Equal(got.unknown, []string{edited}) {
		t.Errorf("the folder holds %q, with a warning for %q", left, got.unknown)
	}
}
