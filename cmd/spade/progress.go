package main

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"

	"github.com/vbauerster/mpb/v8"
	"github.com/vbauerster/mpb/v8/decor"
	"golang.org/x/term"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/human"
)

// A progress draws a bar on a terminal, and erases it when the work is done. Elsewhere it
// only reports long pauses. In both cases it counts a pause down.
type progress struct {
	out   io.Writer
	bars  *mpb.Progress // nil unless out is a terminal
	bar   *mpb.Bar
	start time.Time

	mu          sync.Mutex
	stage       string
	done, total int64
	resumes     time.Time   // when the longest pause ends
	reminder    *time.Timer // of that pause, where there is no bar
}

func newProgress(out io.Writer) *progress {
	p := &progress{out: out, start: time.Now()}
	if file, ok := out.(*os.File); !ok || !term.IsTerminal(int(file.Fd())) || os.Getenv("TERM") == "dumb" {
		return p
	}
	p.bars = mpb.New(mpb.WithOutput(out), mpb.WithWidth(30))
	p.out = p.bars // it prints above the bar
	p.bar = p.bars.AddBar(0, mpb.PrependDecorators(decor.Any(p.caption)), mpb.AppendDecorators(decor.Any(p.count)))
	return p
}

func (p *progress) update(stage string, done, total int64) {
	if p.bar == nil {
		return
	}
	p.mu.Lock()
	p.stage, p.done, p.total = stage, done, total
	p.mu.Unlock()
	p.bar.SetTotal(max(total, done+1), false)
	p.bar.SetCurrent(min(done, total))
}

func (p *progress) caption(decor.Statistics) string {
	p.mu.Lock()
	defer p.mu.Unlock()
	if time.Now().Before(p.resumes) {
		return fmt.Sprintf("%-11s", "waiting")
	}
	return fmt.Sprintf("%-11s", p.stage)
}

func (p *progress) count(decor.Statistics) string {
	p.mu.Lock()
	defer p.mu.Unlock()
	if left := time.Until(p.resumes); left > 0 {
		return left.Round(time.Second).String() + " to go"
	}
	clock := time.Since(p.start).Truncate(time.Second).String() // a sign of life during a long request
	if p.total == 0 {
		return clock
	}
	return human.Int(p.done) + " of " + human.Int(p.total) + ", " + clock
}

func (p *progress) wait(pause time.Duration, reason error) {
	const noticeable = 2 * time.Second
	if pause < noticeable {
		return
	}
	fmt.Fprintf(p.out, "spade: waiting %s: %s\n", pause.Round(time.Second), human.Line(reason.Error()))
	p.mu.Lock()
	defer p.mu.Unlock()
	if end := time.Now().Add(pause); end.After(p.resumes) {
		p.resumes = end
	}
	if p.bar == nil {
		p.remind()
	}
}

// remind prints a line each minute until the pause ends. The caller holds the lock.
func (p *progress) remind() {
	if p.reminder != nil {
		p.reminder.Stop()
	}
	p.reminder = time.AfterFunc(time.Minute, func() {
		p.mu.Lock()
		defer p.mu.Unlock()
		if left := time.Until(p.resumes).Round(time.Second); left > 0 {
			fmt.Fprintf(p.out, "spade: waiting, %s to go\n", left)
			p.remind()
		}
	})
}

func (p *progress) warn(warning string) { fmt.Fprintln(p.out, "spade: warning:", warning) }

func (p *progress) stop() {
	p.mu.Lock()
	p.resumes = time.Time{}
	p.mu.Unlock()
	if p.bar != nil {
		p.bar.Abort(true)
		p.bars.Wait()
	}
}

// firstList prints the headlines of the first sample above the progress bar.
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
	_, _ = io.WriteString(p.out, text.String()+"\n") // it is only a preview
}
