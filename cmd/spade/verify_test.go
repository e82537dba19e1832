package main

import (
	"testing"

	"github.com/spade/spade/insight"
)

func TestVerify_OneInsightDecidesTheStatus(t *testing.T) {
	for outcome, want := range map[insight.Outcome]int{
		insight.Agrees: exitDone, insight.Skipped: exitDone, insight.Differs: exitGaps, insight.Unchecked: exitGaps,
	} {
		err := verdictError([]insight.Verdict{{Outcome: insight.Agrees}, {Outcome: outcome}})
		if got := exitStatus(t.Context(), err); got != want {
			t.Errorf("%s gives status %d, want %d", outcome, got, want)
		}
	}
}
