package endpoint

import (
	"net/http"
	"net/http/httptest"
	"sync"
	"testing"
	"testing/synctest"
	"time"
)

// inProcess serves requests without a socket, so that synctest's clock applies.
type inProcess http.HandlerFunc

func (h inProcess) RoundTrip(r *http.Request) (*http.Response, error) {
	w := httptest.NewRecorder()
	h(w, r)
	response := w.Result()
	response.Request = r
	return response, nil
}

func simulated(t *testing.T, options Options, handler http.HandlerFunc) *Client {
	c, err := New("http://127.0.0.1/sparql", options)
	if err != nil {
		t.Fatal(err)
	}
	c.http.Transport = inProcess(handler)
	return c
}

func together(n int, f func()) {
	var group sync.WaitGroup
	for range n {
		group.Go(f)
	}
	group.Wait()
}

func TestRetryAfterHoldsEveryRequest(t *testing.T) {
	for _, dated := range []bool{false, true} {
		synctest.Test(t, func(t *testing.T) {
			start, after, told := time.Now(), "90", false
			if dated {
				after = start.Add(90 * time.Second).UTC().Format(http.TimeFormat)
			}
			c := simulated(t, Options{Concurrency: 1}, func(w http.ResponseWriter, r *http.Request) {
				if !told {
					told = true
					replying(429, "", "Retry-After", after)(w, r)
					return
				}
				if waited := time.Since(start); waited != 90*time.Second {
					t.Errorf("Retry-After: %s: a request came after %v", after, waited)
				}
				answering(w, r)
			})
			together(3, func() { mustAnswer(t, c, anyQuery) })
		})
	}
}

func TestConcurrency(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := simulated(t, Options{Concurrency: 3}, func(w http.ResponseWriter, r *http.Request) {
			time.Sleep(time.Second)
			answering(w, r)
		})
		for _, want := range []time.Duration{2 * time.Second, 6 * time.Second} {
			start := time.Now()
			together(6, func() { mustAnswer(t, c, anyQuery) })
			if took := time.Since(start); took != want {
				t.Errorf("six queries of a second took %v, want %v", took, want)
			}
			c.KeepWikidataBudgets()
		}
	})
}

func TestWikidataBudgets(t *testing.T) {
	for name, c := range map[string]struct {
		takes            time.Duration
		status           int
		cost             float64
		perMinute, burst float64
	}{
		"time":   {59 * time.Second, 200, 59, 50, 120},
		"errors": {0, 400, 1, 30, 60},
	} {
		synctest.Test(t, func(t *testing.T) {
			start, spent := time.Now(), 0.0
			client := simulated(t, Options{}, func(w http.ResponseWriter, r *http.Request) {
				time.Sleep(c.takes)
				if spent += c.cost; spent > c.burst+c.perMinute*time.Since(start).Minutes() {
					t.Fatalf("%s: spent %v in %v", name, spent, time.Since(start))
				}
				replying(c.status, oneRow)(w, r)
			})
			client.KeepWikidataBudgets()
			for range 300 {
				_, _ = client.Select(t.Context(), anyQuery, "s")
			}
			if rate := spent / time.Since(start).Minutes(); rate < 0.75*c.perMinute {
				t.Errorf("%s: spent only %v a minute", name, rate)
			}
		})
	}
}
