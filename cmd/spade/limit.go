package main

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/spade/spade"
	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/human"
)

func (f *optionFlags) registerTimeLimit(cmd *cobra.Command) {
	flags := newSection()
	flags.Var((*timeLimit)(&f.options.TimeLimit), "time-limit", "give the best result that fits in `DURATION`; 0 is no limit (default: 10m on wikidata.org)")
	addSection(cmd, factsSection, flags)
}

// A timeLimit is a flag for which 0 is not the default, but no limit.
type timeLimit time.Duration

func (t *timeLimit) Set(text string) error {
	d, err := time.ParseDuration(text)
	if err != nil || d < 0 {
		return errors.New("write it like 90s or 10m, or 0 for no limit")
	}
	if *t = timeLimit(d); d == 0 {
		*t = timeLimit(spade.NoTimeLimit)
	}
	return nil
}

func (t *timeLimit) String() string {
	if *t == 0 {
		return ""
	}
	return max(0, time.Duration(*t)).String()
}

func (t *timeLimit) Type() string { return "duration" }

// firstList shows the headlines of the first round above the bar of a terminal.
func (p *progress) firstList(r *insight.Result) {
	if len(r.Insights) == 0 {
		return
	}
	var samples []string
	for _, set := range r.FactSets {
		if set.Sampled && len(samples) < 3 {
			samples = append(samples, human.Int(set.SampleSize)+" of the "+human.Int(set.Facts)+" "+human.Line(set.Noun))
		}
	}
	var text strings.Builder
	fmt.Fprintf(&text, "A first list, from a sample of %s. Its figures will change as more is read.\n", human.List(samples))
	for _, in := range r.Insights {
		fmt.Fprintf(&text, "%2d. %s\n", in.Rank, human.Line(in.Headline))
	}
	_, _ = io.WriteString(p.out, text.String()+"\n") // the final list is what counts
}
