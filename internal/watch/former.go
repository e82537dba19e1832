package watch

import (
	"context"
	"slices"

	"github.com/spade/spade/insight"
)

// An Evaluator computes insights of earlier runs on the data of run, leaving
// out those for which that data is no longer at hand.
type Evaluator func(ctx context.Context, run *insight.Run, earlier []*insight.Insight) ([]insight.Former, error)

// Revisit adds to run.Former the insights of earlier that run no longer lists,
// so that [Compare] can say why they left.
func Revisit(ctx context.Context, earlier, run *insight.Run, evaluate Evaluator) error {
	unexplained := slices.DeleteFunc(departed(earlier, run), func(in *insight.Insight) bool {
		return findFormer(run, in.ID).ID != ""
	})
	if len(unexplained) == 0 || !sameGaps(earlier, run) {
		return nil
	}
	former, err := evaluate(ctx, run, unexplained)
	run.Former = append(run.Former, former...)
	return err
}

// departed returns the insights that from lists and to does not.
func departed(from, to *insight.Run) (gone []*insight.Insight) {
	for i, in := range from.Result.Insights {
		if find(to.Result, in.ID) == nil {
			gone = append(gone, &from.Result.Insights[i])
		}
	}
	return gone
}

// findFormer returns the zero Former for an insight that was not evaluated again.
func findFormer(run *insight.Run, id string) insight.Former {
	if i := slices.IndexFunc(run.Former, func(f insight.Former) bool { return f.ID == id }); i >= 0 {
		return run.Former[i]
	}
	return insight.Former{}
}
