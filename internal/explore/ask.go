package explore

import (
	"context"
	"strconv"
	"strings"
	"time"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/analysis"
	"github.com/spade/spade/internal/crawl"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/report/caption"
)

// canImprove reports whether some figures are a sample's, and the endpoint has yet to be asked for them.
func (s *server) canImprove(warnings []string, insights ...insight.Insight) bool {
	for _, in := range insights {
		warnings = with(warnings, in.Warnings...)
	}
	return !s.Request.Offline && !s.latestJob().isRunning() && analysis.AwaitsEndpoint(warnings)
}

// askForExact repeats what a page computes, with the endpoint at hand. Its answers
// go into the cache, where the page then finds them.
func (s *server) askForExact(v *visit, a *analysis.Analysis, compute func(context.Context, *analysis.Analysis) error) error {
	j, err := s.begin(job{title: "Asking the endpoint for exact figures", page: v.address()}, func(ctx context.Context, progress func(crawl.Progress)) (outcome, error) {
		defer v.findings.clear()
		online := reporting(a, progress)
		online.Client = s.Client
		return outcome{}, compute(ctx, online)
	})
	if err != nil {
		return err
	}
	v.slot.users.Go(func() { <-j.done }) // the crawl stays open for it
	return v.follow(j)
}

// check runs the query of a result's one insight at the endpoint.
func (s *server) check(v *visit, r *insight.Result) error {
	j, err := s.begin(job{title: "Checking the figures at the endpoint", page: v.address()}, func(ctx context.Context, _ func(crawl.Progress)) (outcome, error) {
		verdicts, err := s.Verify(ctx, r)
		if err != nil {
			return outcome{}, err
		}
		return outcomeOf(verdicts[0]), nil
	})
	if err != nil {
		return err
	}
	return v.follow(j)
}

func outcomeOf(v insight.Verdict) outcome {
	const most = 8
	switch v.Outcome {
	case insight.Agrees:
		return outcome{Text: "Checked on " + caption.Time(time.Now()) + ": the endpoint ran the query, and agrees on every figure."}
	case insight.Differs:
		o := outcome{Failed: true, Text: "The endpoint differs on " + human.Count(len(v.Differences), "group", "groups") + ". Its data may have changed since Spade read them."}
		for _, d := range v.Differences[:min(most, len(v.Differences))] {
			names := d.Labels
			if len(names) == 0 {
				names = d.Keys
			}
			o.Details = append(o.Details, human.Line(strings.Join(names, ", "))+": "+figure(d.Ours)+" here, "+figure(d.Theirs)+" there")
		}
		return o
	}
	return outcome{Failed: true, Text: "Not checked: " + human.Line(v.Reason) + "."}
}

func figure(x *float64) string {
	if x == nil {
		return "none"
	}
	return strconv.FormatFloat(*x, 'g', 13, 64)
}
