package watch

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"
	_ "time/tzdata"

	"github.com/spade/spade/endpoint"
	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/cachedb"
	"github.com/spade/spade/internal/usage"
)

// A rig is a Watcher with a real cache, a scripted analysis and a fake clock.
type rig struct {
	*Watcher
	t        *testing.T
	now      time.Time
	end      time.Time
	stop     context.CancelFunc
	starts   []time.Time
	attempts []Attempt
	script   func(n int) (*insight.Run, error) // from 1
	log      strings.Builder
}

var epoch = time.Date(2027, 1, 1, 0, 0, 0, 0, time.UTC)

func newRig(t *testing.T) *rig {
	c, err := cachedb.Open(filepath.Join(t.TempDir(), "cache.db"), cachedb.Options{Endpoint: "http://x/sparql"})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { c.Close() })
	r := &rig{t: t, now: epoch, script: values(1)}
	r.Watcher = &Watcher{
		Cache: c, Settings: settings, Threshold: DefaultThreshold, Keep: 3, Clock: r,
		Log: slog.New(slog.NewJSONHandler(&r.log, nil)),
		Analyze: func(_ context.Context, a Attempt) (*insight.Run, error) {
			r.starts, r.attempts = append(r.starts, r.now), append(r.attempts, a)
			return r.script(len(r.starts))
		},
		Evaluate: func(context.Context, *insight.Run, []*insight.Insight) ([]insight.Former, error) { return nil, nil },
	}
	return r
}

// values scripts the one value of each run; the last is repeated. A negative
// one makes a run with a gap.
func values(each ...float64) func(int) (*insight.Run, error) {
	return func(n int) (*insight.Run, error) {
		value := each[min(n, len(each))-1]
		run := runOf(item("A", 1, value))
		if value < 0 {
			run.Result.Gaps = []string{"p could not be read."}
		}
		return run, nil
	}
}

func (r *rig) Now() time.Time { return r.now }

func (r *rig) Sleep(_ context.Context, d time.Duration) {
	if r.now = r.now.Add(d); r.stop != nil && r.now.After(r.end) {
		r.stop()
	}
}

func (r *rig) runFor(d time.Duration, schedule Schedule) {
	var ctx context.Context
	ctx, r.stop = context.WithCancel(r.t.Context())
	r.end = r.now.Add(d)
	if err := r.Run(ctx, schedule); err != nil {
		r.t.Fatal(err)
	}
}

func (r *rig) once() *insight.Diff {
	r.t.Helper()
	diff, err := r.Once(r.t.Context())
	if err != nil {
		r.t.Fatal(err)
	}
	return diff
}

func (r *rig) wantStarts(want string) {
	r.t.Helper()
	var got []time.Duration
	for _, start := range r.starts {
		got = append(got, start.Sub(epoch))
	}
	if got := strings.NewReplacer("h0m0s", "h", "m0s", "m").Replace(fmt.Sprint(got)); got != "["+want+"]" {
		r.t.Errorf("runs started at %s, want [%s]", got, want)
	}
}

func TestMissedRunsAreMadeUpOnce(t *testing.T) {
	r := newRig(t)
	r.runFor(150*time.Minute, Every(time.Hour))
	r.runFor(time.Hour, Every(time.Hour)) // a restart keeps to the schedule
	r.now = epoch.Add(10 * time.Hour)
	r.runFor(90*time.Minute, Every(time.Hour))
	r.wantStarts("0s 1h 2h 3h 10h 11h")
}

func TestLongRunDoesNotPileUp(t *testing.T) {
	r := newRig(t)
	r.script = func(n int) (*insight.Run, error) {
		if n == 2 {
			r.now = r.now.Add(210 * time.Minute)
		}
		return values(1)(n)
	}
	hourly, _ := Cron("CRON_TZ=UTC @Hourly")
	r.runFor(6*time.Hour, hourly)
	r.wantStarts("0s 1h 4h30m 5h 6h")
}

func TestFailuresBackOff(t *testing.T) {
	down, forbidden := errors.New("down"), &endpoint.Error{Cause: endpoint.Forbidden}
	r := newRig(t)
	r.script = func(n int) (*insight.Run, error) {
		if err := map[int]error{2: down, 3: down, 4: down, 6: down, 7: forbidden}[n]; err != nil {
			return nil, err
		}
		return values(1)(n)
	}
	r.runFor(4*time.Hour, Every(time.Hour))
	r.wantStarts("0s 1h 1h1m 1h3m 1h7m 2h7m 2h8m 3h8m")
	ids, _ := r.Cache.RunIDs()
	if failures := strings.Count(r.log.String(), `"level":"ERROR","msg":"run failed"`); failures != 5 || len(ids) != 3 {
		t.Errorf("%d failures were logged and %d runs stored", failures, len(ids))
	}
}

func TestOnlyALongCrawlIsResumed(t *testing.T) {
	r := newRig(t)
	r.script = func(n int) (*insight.Run, error) {
		if n == 2 {
			r.now = r.now.Add(6 * time.Minute)
		}
		if n <= 3 {
			return nil, errors.New("down")
		}
		return values(1)(n)
	}
	r.runFor(90*time.Minute, Every(time.Hour))
	if want := []Attempt{{}, {}, {Resume: true}, {Resume: true}, {Succeeded: true}}; !slices.Equal(r.attempts, want) {
		t.Errorf("attempts %v, want %v", r.attempts, want)
	}
}

func TestOnlyAJobThatNeverWorkedIsGivenUp(t *testing.T) {
	unknown := usage.Errorf("no such class")
	r := newRig(t)
	r.script = func(int) (*insight.Run, error) { return nil, unknown }
	if err := r.Run(t.Context(), Every(time.Hour)); !errors.Is(err, unknown) {
		t.Fatalf("got %v, want the job's error", err)
	}
	r = newRig(t)
	r.script = func(n int) (*insight.Run, error) {
		if n == 2 {
			return nil, unknown
		}
		return values(1)(n)
	}
	r.runFor(2*time.Hour, Every(time.Hour))
	r.wantStarts("0s 1h 2h")
}

func TestCronAcrossDaylightSaving(t *testing.T) {
	berlin, _ := time.LoadLocation("Europe/Berlin")
	spring, autumn := time.Date(2027, 3, 27, 0, 0, 0, 0, berlin), time.Date(2027, 10, 30, 0, 0, 0, 0, berlin)
	for _, c := range []struct {
		expression string
		from       time.Time
		hours      time.Duration
		want       string
	}{
		{"30 2 * * *", spring, 60, "27 02:30 CET, 28 03:30 CEST, 29 02:30 CEST"},
		{"30 2 * * *", autumn, 60, "30 02:30 CEST, 31 02:30 CEST, 01 02:30 CET"},
		{"0 9 * * *", spring, 48, "27 09:00 CET, 28 09:00 CEST"},
		{"30 * * * *", autumn.Add(26 * time.Hour), 3, "31 02:30 CEST, 31 02:30 CET, 31 03:30 CET"},
		{"0 9 1 * SUN", autumn, 72, "31 09:00 CET, 01 09:00 CET"},
	} {
		schedule, err := Cron("CRON_TZ=Europe/Berlin " + c.expression)
		if err != nil {
			t.Fatal(err)
		}
		r := newRig(t)
		r.now = c.from
		r.runFor(c.hours*time.Hour, schedule)
		var got []string
		for _, start := range r.starts[1:] {
			got = append(got, start.In(berlin).Format("02 15:04 MST"))
		}
		if got := strings.Join(got, ", "); got != c.want {
			t.Errorf("%s: got %s, want %s", c.expression, got, c.want)
		}
	}
	for _, bad := range []string{"", "* * *", "61 * * * *", "0 0 30 2 *", "CRON_TZ=Mars/Tharsis 0 0 * * *", "TZ="} {
		if _, err := Cron(bad); err == nil {
			t.Errorf("%q was accepted", bad)
		}
	}
}

func TestBaseline(t *testing.T) {
	for name, c := range map[string]struct {
		values []float64
		want   []string
	}{
		"small changes add up":      {[]float64{1000, 1006, 1012, 1018}, []string{"3 values A: 1 group changed. a[1000,1012]"}},
		"a gap is passed over":      {[]float64{5, -1, 5}, nil},
		"a gap hides no change":     {[]float64{5, -1, -1, -1, -1, 6}, []string{"6 values A: 1 group changed. a[5,6]"}},
		"a lasting gap is not mute": {[]float64{5, -1, -2}, []string{"3 values A: 1 group changed. a[-1,-2]"}},
	} {
		r := newRig(t)
		r.script = values(c.values...)
		var got []string
		for range c.values {
			if d := r.once(); d.HasNews() {
				got = append(got, fmt.Sprint(d.To.ID, " ", brief(d)[0]))
			}
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

func TestNewsOutlivesAnOutageAndARestart(t *testing.T) {
	var (
		mu       sync.Mutex
		refusals = 12
		keys     = map[string]bool{}
		received []int64
	)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		mu.Lock()
		defer mu.Unlock()
		keys[r.Header.Get("Idempotency-Key")] = true
		var news insight.Diff
		if refusals--; refusals >= 0 || json.NewDecoder(r.Body).Decode(&news) != nil {
			http.Redirect(w, r, "/login", http.StatusFound)
			return
		}
		received = append(received, news.To.ID)
	}))
	defer server.Close()

	r := newRig(t)
	r.Keep, r.script = 1, values(1, 2, 3)
	r.Webhook, _ = NewWebhook(server.URL + "/secret")
	r.once()
	for range 2 {
		if _, err := r.Once(t.Context()); err == nil || strings.Contains(err.Error(), "secret") {
			t.Fatalf("got %v", err)
		}
	}
	r.runFor(time.Hour, Every(24*time.Hour))
	if !slices.Equal(received, []int64{2, 3}) || len(keys) != 2 || len(r.starts) != 3 || strings.Contains(r.log.String(), "secret") {
		t.Errorf("received %v under %d keys after %d runs; log:\n%s", received, len(keys), len(r.starts), &r.log)
	}
}

func TestFilesShowTheNews(t *testing.T) {
	r := newRig(t)
	r.script = values(1, 2)
	r.Page, r.Feed = filepath.Join(t.TempDir(), "page.html"), filepath.Join(t.TempDir(), "feed.xml")
	check := func() {
		t.Helper()
		for _, path := range []string{r.Page, r.Feed} {
			if content, err := os.ReadFile(path); !strings.Contains(string(content), "1 group changed.") {
				t.Errorf("%s lacks the news (%v)", filepath.Base(path), err)
			}
			os.Remove(path)
		}
	}
	r.once()
	r.once()
	check()
	r.runFor(time.Minute, Every(time.Hour)) // a restart writes them again
	check()

	last, _ := r.Cache.LastRun()
	if histories, err := historiesOf(r.Cache, last, nil); err != nil || len(histories["A"].Ranks) != 2 {
		t.Errorf("got %v, %v", histories, err)
	}
}
