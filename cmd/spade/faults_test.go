package main

import (
	"io"
	"math/rand/v2"
	"net/http"
	"os"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/testbed/fault"
)

// scopes are the flags for each of the two kinds of crawl.
var scopes = map[string][]string{"whole": nil, "class": {"--class", cafeClass}}

func TestFaultMixturesGiveTheCleanResult(t *testing.T) {
	s := newSite(t)
	for scope, flags := range scopes {
		clean := newUser(t).analyze(s.URL, flags...)
		together(t, 4, func(t *testing.T, seed int) {
			proxy := fault.Serve(t, s.data.URL, fault.Mixture(uint64(seed)))
			sameInsights(t, clean, newUser(t).analyze(proxy.URL, flags...))
			if proxy.Struck() == 0 {
				t.Errorf("%s: no fault struck", scope)
			}
		})
	}
}

func TestFaultThatNeverEndsIsNoSuccess(t *testing.T) {
	s := newSite(t)
	half := s.cost(func() { s.analyze(s.URL) }) / 2
	faults := []fault.Fault{fault.Anytime, fault.FalselyEmpty, fault.Timeout504, fault.CutBody, fault.Forbidden}
	together(t, len(faults), func(t *testing.T, i int) {
		u, proxy := newUser(t), fault.Serve(t, s.data.URL, fault.Plan{Faults: faults[i : i+1], Forever: true, After: half})
		if got := u.try("analyze", proxy.URL, "-q"); got.status != exitFailed && got.status != exitGaps {
			t.Errorf("%s: %+v", faults[i], got)
		}
		if got := u.try("analyze", proxy.URL, "--offline"); got.status == exitDone {
			t.Errorf("%s: the cache passes for whole", faults[i])
		}
	})
}

// together runs n subtests at once. Unlike parallel ones, they are not limited
// to the number of cores, which suits tests that mostly wait for a back-off.
func together(t *testing.T, n int, test func(t *testing.T, i int)) {
	var group sync.WaitGroup
	for i := range n {
		group.Go(func() { t.Run(strconv.Itoa(i), func(t *testing.T) { test(t, i) }) })
	}
	group.Wait()
}

func TestGapsAreNamedInEveryFormat(t *testing.T) {
	const lost = "http://cafes.example/cafe/7>"
	s := newSite(t)
	s.SetPlan(fault.Plan{Faults: []fault.Fault{fault.Timeout504}, Forever: true, Only: func(query string) bool { return strings.Contains(query, lost) }})
	for _, line := range []string{
		"analyze --html report.html", "analyze --format json", "analyze --format markdown", "summary", "summary --format json",
		"aggregate --by style", "aggregate --by style --format json",
	} {
		got := s.expect(exitGaps, append(strings.Fields(line), s.URL, "--class", cafeClass)...)
		contains(t, got.stdout, "cafe/7")
		contains(t, got.stderr, "incomplete")
	}
	contains(t, s.read("report.html"), "cafe/7")
	contains(t, s.expect(exitGaps, "analyze", s.URL, "--class", cafeClass, "--format", "csv").stderr, "warning", lost)

	s.SetPlan(fault.Plan{})
	s.analyze(s.URL, "--class", cafeClass, "--refresh")
}

func TestVerifyTellsUncheckedFromDifferent(t *testing.T) {
	s := newSite(t)
	s.analyze(s.URL)
	s.SetPlan(fault.Plan{Faults: []fault.Fault{fault.Timeout504}, Forever: true})
	verdicts := decode[verification](t, s.expect(exitGaps, "verify", s.URL, "1", "--format", "json").stdout).Verdicts
	if len(verdicts) != 1 || verdicts[0].Outcome != insight.Unchecked {
		t.Errorf("got %+v", verdicts)
	}
}

// manyRequests makes a crawl of the cafés take dozens of requests.
var manyRequests = fault.Plan{Faults: []fault.Fault{fault.RowCap}}

func TestInterruptAndResume(t *testing.T) {
	s := newSite(t)
	s.SetPlan(manyRequests)
	var clean *insight.Result
	whole := s.cost(func() { clean = newUser(t).analyze(s.URL) })

	var served atomic.Int64
	stalled := make(chan struct{})
	door := s.behind(func(_ http.ResponseWriter, r *http.Request) bool {
		if served.Add(1) != int64(whole)*3/4 {
			return true
		}
		_, _ = io.Copy(io.Discard, r.Body) // or the server would not notice the client go
		close(stalled)
		<-r.Context().Done()
		return false
	})
	process, wait := s.start("analyze", door, "--concurrency", "1")
	defer time.AfterFunc(5*time.Minute, func() { close(stalled) }).Stop()
	<-stalled
	check(t, process.Signal(os.Interrupt))
	if got := wait(); got.status != exitInterrupted || got.stdout != "" || !strings.Contains(got.stderr, "resumes") {
		t.Errorf("got %+v", got)
	}
	s.fails(exitFailed, "no finished crawl", "analyze", door, "--offline")
	if rest := s.cost(func() { sameInsights(t, clean, s.analyze(door)) }); rest >= whole {
		t.Errorf("resuming took %d requests, and a whole crawl %d", rest, whole)
	}
}

func TestKilledAtRandom(t *testing.T) {
	s := newSite(t)
	s.SetPlan(manyRequests)
	random := rand.New(rand.NewPCG(1, 1))
	for scope, flags := range scopes {
		start := time.Now()
		clean := newUser(t).analyze(s.URL, flags...)
		span, killed := time.Since(start), 0
		for round := range 6 {
			u := newUser(t)
			args := append([]string{"analyze", s.URL}, flags...)
			if round%2 == 1 { // over a finished crawl
				u.run(args...)
				args = append(args, "--refresh")
			}
			for range 3 {
				process, wait := u.start(args...)
				timer := time.AfterFunc(time.Duration(random.Float64()*float64(span)), func() { _ = process.Kill() })
				if got := wait(); got.status < 0 {
					killed++
				} else if got.status != exitDone {
					t.Errorf("%s: after a kill: %+v", scope, got)
				}
				timer.Stop()
			}
			sameInsights(t, clean, u.analyze(s.URL, flags...))
		}
		if killed == 0 {
			t.Errorf("%s: no run was killed", scope)
		}
	}
}
