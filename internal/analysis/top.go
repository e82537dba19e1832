package analysis

import (
	"cmp"
	"context"
	"errors"
	"runtime"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/label"
	"github.com/spade/spade/internal/model"
	"github.com/spade/spade/internal/question"
	"github.com/spade/spade/internal/rank"
	"github.com/spade/spade/internal/search"
)

// Surprise names the default score, that of the questions. The others are the paper's.
const Surprise = "surprise"

// runnersUp is how many runners-up a search on a sample keeps, since the endpoint's
// answers may change the order.
const runnersUp = 3

// Options steer the search for the best insights.
type Options struct {
	search.Options
	Questions []insight.Question
	// Dismiss lists the IDs of insights to leave out, with all that repeats them.
	Dismiss []string
	// Diverse folds near-duplicates under the paper's scores too.
	Diverse bool
	// Explain also lists what was passed over.
	Explain bool
}

// Top searches the crawl and returns the best insights.
func (a *Analysis) Top(ctx context.Context, o Options) (*insight.Result, error) {
	found, err := a.Find(ctx, o)
	if err != nil {
		return nil, err
	}
	return found.Result, nil
}

// Find is [Analysis.Top] for a caller that goes on from the insights.
func (a *Analysis) Find(ctx context.Context, o Options) (*Findings, error) {
	sets, err := a.catalogs(ctx)
	var saving sync.WaitGroup
	saving.Go(a.saveCatalogs) // beside the search
	defer saving.Wait()
	if err != nil {
		return nil, err
	}
	result, err := a.result(sets, o.Score)
	if err != nil {
		return nil, err
	}
	result.Warnings = append(result.Warnings, append(readingWarnings(sets), optionWarnings(sets, o)...)...)
	if sets, err = a.sliced(sets); err != nil {
		return nil, err
	}
	o.MinSupport, o.Seed = a.Thresholds.MinSupport, a.Seed
	k, sampled := o.K, slices.ContainsFunc(sets, func(s *aggregate.FactSet) bool { return s.Sampled })
	o.K += len(o.Dismiss) // they are chosen first, so that no near-duplicate takes their place
	if sampled {
		o.K += runnersUp
	}
	found := &Findings{result, make(map[mergedKey][]string)}
	a.Progress("search", 0, 0)
	if o.Score == Surprise {
		err = a.byQuestions(ctx, sets, o, k+len(o.Dismiss), found)
	} else {
		err = a.byMoments(ctx, sets, o, result)
	}
	if err != nil {
		return nil, err
	}
	result.Insights = slices.DeleteFunc(result.Insights, func(in insight.Insight) bool { return slices.Contains(o.Dismiss, in.ID) })
	if sampled {
		slices.SortStableFunc(result.Insights, func(x, y insight.Insight) int { return cmp.Compare(y.Score, x.Score) })
	}
	result.Insights = result.Insights[:min(k, len(result.Insights))]
	for i := range result.Insights {
		result.Insights[i].Rank = i + 1
	}
	return found, nil
}

func (a *Analysis) model(sets []*aggregate.FactSet, o search.Options) (*model.Model, error) {
	options := a.modelOptions()
	options.Exclude, options.Keep = o.Exclude, o.With
	return model.New(sets, a.graphOf, options)
}

func (a *Analysis) graphOf(set *aggregate.FactSet) (graph.Graph, *label.Labeler) {
	snapshot := a.snapshots[set.Selector.ID()]
	return snapshot, a.sources[snapshot].labeler
}

func (a *Analysis) modelOptions() model.Options {
	return model.Options{Corrections: a.Thresholds.Corrections, Totals: a.Totals, Ignore: a.Ignore, Languages: a.Languages, Now: a.crawledAt()}
}

// byQuestions models the sets, asks the questions and chooses among the findings.
func (a *Analysis) byQuestions(ctx context.Context, sets []*aggregate.FactSet, o Options, wanted int, result *Findings) error {
	const explained = 25 // candidates
	m, err := a.model(sets, o.Options)
	if err != nil {
		return err
	}
	similarity := new(model.Similarity)
	candidates, tested, err := question.Ask(ctx, m.Views(), question.Options{Options: o.Options, Questions: o.Questions, Similarity: similarity})
	if err != nil {
		return err
	}
	choice, err := rank.Choose(ctx, candidates, o.K, similarity)
	if err != nil {
		return err
	}
	result.About, result.Aggregates.Enumerated = m.About(), tested+choice.Evaluated
	if err := a.confirm(ctx, choice.Chosen, wanted, result); err != nil {
		return err
	}
	if o.Explain {
		result.PassedOver, err = choice.PassedOver(ctx, explained)
		result.PassedOver = append(result.PassedOver, unusedProperties(m)...)
	}
	return err
}

// confirm makes insights of the chosen findings. It does not ask the endpoint about
// a runner-up once the wanted number have been confirmed with scores at least as high.
func (a *Analysis) confirm(ctx context.Context, chosen []*rank.Entry, wanted int, result *Findings) error {
	withheld, whyNot := 0, ""
	for i, e := range chosen {
		a.Progress("insights", i, len(chosen))
		ahead := slices.DeleteFunc(slices.Clone(result.Insights), func(in insight.Insight) bool { return in.Score < e.Score })
		if len(ahead) >= wanted {
			continue
		}
		figures, err := a.figures(ctx, e.Finding.Aggregate, e.Finding.Table)
		if err != nil {
			return err
		}
		if in, holds := a.chosen(e, figures); holds {
			result.noteMerged(e.Finding)
			result.Insights = append(result.Insights, in)
		} else if figures.basis == insight.Sample {
			withheld, whyNot = withheld+1, figures.whyNot
		}
	}
	if withheld > 0 {
		result.Warnings = append(result.Warnings, "A sample cannot tell who leads, so "+
			human.Count(withheld, "such finding is", "such findings are")+" not shown: "+whyNot+".")
	}
	return nil
}

// byMoments ranks by one of the paper's scores.
func (a *Analysis) byMoments(ctx context.Context, sets []*aggregate.FactSet, o Options, result *insight.Result) error {
	k := o.K
	if o.Diverse {
		o.K *= rank.TwinsPerInsight
	}
	sets = slices.DeleteFunc(slices.Clone(sets), func(s *aggregate.FactSet) bool { return slices.Contains(a.Ignore, s.Selector.Class) })
	found, err := search.Run(ctx, sets, o.Options)
	if err != nil {
		return err
	}
	result.Aggregates = insight.Aggregates{Enumerated: found.Enumerated, Pruned: found.Pruned}
	var best []rank.Folded
	if o.Diverse {
		best = rank.Diverse(found.Best, k)
	} else {
		for _, f := range found.Best {
			best = append(best, rank.Folded{Found: f})
		}
	}
	insights, err := a.evaluateEach(ctx, best, o.Score)
	if err != nil {
		return err
	}
	for i, f := range best {
		in := insights[i]
		if in == nil {
			result.Warnings = append(result.Warnings, "Left out: "+a.title(f.Aggregate)+", since "+aggregate.ErrOverflow.Error()+".")
			continue
		}
		if in.Basis != insight.Endpoint {
			in.Score = f.Score
		}
		for _, twin := range f.Twins {
			in.Folded = append(in.Folded, insight.Twin{ID: twin.ID(), Title: a.title(twin.Aggregate), Reason: twin.Reason})
		}
		result.Insights = append(result.Insights, *in)
	}
	return nil
}

// evaluateEach makes an insight of each aggregate, or nil where its sums overflow. It uses
// all cores, except on samples: the endpoint is asked about those, the best first.
func (a *Analysis) evaluateEach(ctx context.Context, best []rank.Folded, score string) ([]*insight.Insight, error) {
	insights := make([]*insight.Insight, len(best))
	describe := func(i int) error {
		in, err := a.evaluated(ctx, best[i].Aggregate, score)
		if err == nil {
			insights[i] = &in
		} else if !errors.Is(err, aggregate.ErrOverflow) {
			return err
		}
		return nil
	}
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, f := range best {
		a.Progress("insights", i, len(best))
		if !f.Set.Sampled {
			group.Go(func() error { return describe(i) })
		} else if err := describe(i); err != nil {
			return nil, cmp.Or(group.Wait(), err)
		}
	}
	return insights, group.Wait()
}
