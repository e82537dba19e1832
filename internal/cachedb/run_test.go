package cachedb

import (
	"encoding/json"
	"errors"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/spade/spade/insight"
)

func openForRuns(t *testing.T) *Cache {
	c, err := Open(filepath.Join(t.TempDir(), "cache.db"), Options{Endpoint: "http://x/sparql"})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { c.Close() })
	return c
}

func roundWithNews(text string) Round {
	return Round{
		Run:      &insight.Run{Settings: json.RawMessage(`{}`), Result: &insight.Result{}},
		Baseline: true, News: &insight.Diff{Warnings: []string{text}}, Post: true,
	}
}

func TestHistoryIsBoundedAndPendingNewsIsNot(t *testing.T) {
	c := openForRuns(t)
	if _, err := c.LastRun(); !errors.Is(err, ErrNoRun) {
		t.Errorf("an empty history gave %v", err)
	}
	const rounds = keptNews + 10
	for range rounds {
		if err := errors.Join(c.AddRound(roundWithNews("")), c.KeepRuns(2)); err != nil {
			t.Fatal(err)
		}
	}
	ids, _ := c.RunIDs()
	if _, err := c.Run(1); !errors.Is(err, ErrNoRun) || !slices.Equal(ids, []int64{rounds - 1, rounds}) {
		t.Errorf("kept %v; run 1 gave %v", ids, err)
	}
	for want := int64(1); want <= rounds; want++ {
		if news, err := c.NextPost(roundWithNews("").Run.Settings, 0); news == nil || news.To.ID != want || c.Posted(news) != nil {
			t.Fatalf("got %v, %v; want the news of run %d", news, err, want)
		}
	}
	var rows int
	err := errors.Join(c.AddRound(roundWithNews("")), c.db.QueryRow(`SELECT count(*) FROM news`).Scan(&rows))
	if err != nil || rows != keptNews {
		t.Errorf("%d pieces of news are left (%v)", rows, err)
	}
}

func TestRoundOnAFullDiskLeavesNoTrace(t *testing.T) {
	c := openForRuns(t)
	first := roundWithNews("")
	c.db.SetMaxOpenConns(1) // the bound on pages is the connection's
	_, err := c.db.Exec(`PRAGMA max_page_count = 100`)
	if err := errors.Join(err, c.AddRound(first)); err != nil {
		t.Fatal(err)
	}
	if err := c.AddRound(roundWithNews(strings.Repeat("x", 8<<20))); err == nil || !strings.Contains(err.Error(), "free some space") {
		t.Fatalf("got %v", err)
	}
	last, _ := c.LastRun()
	baseline, _ := c.Baseline(first.Run)
	if news, _ := c.News(first.Run.Settings); last.ID != 1 || baseline.ID != 1 || len(news) != 1 {
		t.Errorf("last run %d, baseline %d, %d pieces of news", last.ID, baseline.ID, len(news))
	}
}
