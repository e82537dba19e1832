package watch

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/netresearch/go-cron"
)

// A Schedule says when runs are due.
type Schedule interface {
	// Next returns when a run is due if the last one started at the given time.
	Next(last time.Time) time.Time
}

// Every is the schedule with a fixed interval.
type Every time.Duration

// Next implements [Schedule].
func (e Every) Next(last time.Time) time.Time { return last.Add(time.Duration(e)) }

// Cron returns the schedule of a five-field cron expression, in local time
// unless it starts with CRON_TZ=Zone. A time that daylight saving skips is made
// up in the next hour, and one that it repeats is run once.
func Cron(expression string) (Schedule, error) {
	parser := cron.MustNewParser(cron.Minute | cron.Hour | cron.Dom | cron.Month | cron.Dow | cron.DowOrDom | cron.Descriptor)
	zone, descriptor, ok := strings.Cut(expression, "@")
	if ok { // the parser accepts a descriptor such as @daily in lower case only
		expression = zone + "@" + strings.ToLower(descriptor)
	}
	schedule, err := parser.WithMaxSearchYears(9).Parse(expression)
	if err != nil {
		return nil, fmt.Errorf("bad cron expression %q (%w): give minute, hour, day, month and weekday, as in \"30 6 * * MON\"", expression, err)
	}
	if schedule.Next(time.Now()).IsZero() {
		return nil, fmt.Errorf("the cron expression %q never comes true: check its day and month", expression)
	}
	const everyHour = 1<<24 - 1
	if spec, ok := schedule.(*cron.SpecSchedule); ok && spec.Hour&everyHour != everyHour {
		return timesOfDay{spec}, nil
	}
	return schedule, nil
}

// timesOfDay is a schedule with fixed hours. It skips the hour that daylight saving repeats.
type timesOfDay struct{ spec *cron.SpecSchedule }

func (s timesOfDay) Next(last time.Time) time.Time {
	next := s.spec.Next(last)
	for !next.IsZero() && !s.wallClock(next).After(s.wallClock(last)) {
		next = s.spec.Next(next)
	}
	return next
}

// wallClock returns what a clock in the schedule's zone shows at t, as if in UTC.
func (s timesOfDay) wallClock(t time.Time) time.Time {
	_, offset := t.In(s.spec.Location).Zone()
	return t.UTC().Add(time.Duration(offset) * time.Second)
}

// A Clock is the source of time, which tests replace.
type Clock interface {
	Now() time.Time
	// Sleep returns after d, or earlier if ctx ends.
	Sleep(ctx context.Context, d time.Duration)
}

// SystemClock is the real [Clock].
type SystemClock struct{}

// Now drops the monotonic reading, which stands still while a machine sleeps.
func (SystemClock) Now() time.Time { return time.Now().Round(0) }

// Sleep implements [Clock].
func (SystemClock) Sleep(ctx context.Context, d time.Duration) {
	select {
	case <-time.After(d):
	case <-ctx.Done():
	}
}
