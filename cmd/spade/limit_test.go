package main

import (
	"strings"
	"testing"
	"time"

	"github.com/spade/spade"
	"github.com/spade/spade/insight"
)

func TestTimeLimitFlag(t *testing.T) {
	for text, want := range map[string]time.Duration{"90s": 90 * time.Second, "0": spade.NoTimeLimit, "-1m": 0, "5": 0} {
		var limit timeLimit
		if err := limit.Set(text); time.Duration(limit) != want || (err != nil) != (want == 0) {
			t.Errorf("%s gives %v, %v", text, time.Duration(limit), err)
		}
	}
}

func TestFirstListStaysText(t *testing.T) {
	var out strings.Builder
	(&progress{out: &out}).firstList(&insight.Result{
		FactSets: []insight.FactSet{{Noun: "films\x1b[2J", Facts: 2000, Sampled: true, SampleSize: 500}},
		Insights: []insight.Insight{{Rank: 1, Headline: "Most are long\x1b[2J"}},
	})
	if contains(t, out.String(), "a sample of 500 of the 2,000 films", " 1. Most are long"); strings.Contains(out.String(), "\x1b") {
		t.Errorf("got %q", out.String())
	}
}
