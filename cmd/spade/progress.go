package main

import (
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"github.com/vbauerster/mpb/v8"
	"github.com/vbauerster/mpb/v8/decor"
	"golang.org/x/term"

	"github.com/spade/spade/internal/human"
)

// A progress draws one bar on a terminal, and erases it when the work is done.
// Anywhere else it reports long pauses only.
type progress struct {
	out   io.Writer
	bars  *mpb.Progress // nil unless out is a terminal
	bar   *mpb.Bar
	start time.Time

	mu          sync.Mutex
	stage       string
	done, total int64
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
	return fmt.Sprintf("%-11s", p.stage)
}

func (p *progress) count(decor.Statistics) string {
	p.mu.Lock()
	defer p.mu.Unlock()
	clock := time.Since(p.start).Truncate(time.Second).String() // a sign of life during a long request
	if p.total == 0 {
		return clock
	}
	return human.Int(p.done) + " of " + human.Int(p.total) + ", " + clock
}

func (p *progress) wait(pause time.Duration, reason error) {
	const noticeable = 2 * time.Second
	if pause >= noticeable {
		fmt.Fprintf(p.out, "spade: waiting %s: %s\n", pause.Round(time.Second), human.Line(reason.Error()))
	}
}

func (p *progress) stop() {
	if p.bar != nil {
		p.bar.Abort(true)
		p.bars.Wait()
	}
}
