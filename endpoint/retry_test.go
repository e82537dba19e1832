package endpoint

import (
	"net/http"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

func TestThrottlingIsWaitedOut(t *testing.T) {
	for _, c := range []struct {
		retryAfter string
		lasts      time.Duration
		answered   bool
	}{
		{"1000", 1000 * time.Second, true},
		{"0", 18 * time.Minute, true},
		{"", 18 * time.Minute, true},
		{"0", time.Hour, false},
		{"500", time.Hour, false},
		{"1201", time.Hour, false},
	} {
		synctest.Test(t, func(t *testing.T) {
			explains := func(err error) {
				if !strings.Contains(err.Error(), "no anonymous bots") || !strings.Contains(err.Error(), "Options.Contact") {
					t.Errorf("%+v: %v", c, err)
				}
			}
			start := time.Now()
			client := simulated(t, Options{OnWait: func(_ time.Duration, reason error) { explains(reason) }}, func(w http.ResponseWriter, r *http.Request) {
				if time.Since(start) < c.lasts {
					replying(429, "no anonymous bots", "Retry-After", c.retryAfter)(w, r)
				} else {
					answering(w, r)
				}
			})
			_, err := client.Select(t.Context(), anyQuery, "s")
			if (err == nil) != c.answered || err != nil && CauseOf(err) != Throttled || time.Since(start) > longestWait || client.Requests() > 50 {
				t.Errorf("%+v: after %v and %d requests: %v", c, time.Since(start), client.Requests(), err)
			} else if err != nil {
				explains(err)
			}
		})
	}
}

// No request is sent here: New does not touch the network.
func TestWarningOfAMissingContact(t *testing.T) {
	for _, c := range []struct {
		address string
		options Options
		warns   bool
	}{
		{"wikidata", Options{}, true},
		{"https://query-scholarly.wikidata.org/sparql", Options{}, true},
		{"wikidata", Options{Contact: "me@example.org"}, false},
		{"wikidata", Options{Header: http.Header{"User-Agent": {"Mine/1 (me@example.org)"}}}, false},
		{"https://notwikidata.example/wikidata.org", Options{}, false},
	} {
		var warning string
		c.options.OnWarning = func(text string) { warning = text }
		client, err := New(c.address, c.options)
		if err != nil {
			t.Fatal(err)
		}
		if client.warnIfAnonymous(); strings.Contains(warning, "Options.Contact") != c.warns {
			t.Errorf("%s: got the warning %q", c.address, warning)
		}
	}
}

func TestWarningComesBeforeTheFirstRequest(t *testing.T) {
	var c *Client
	c = simulated(t, Options{}, func(w http.ResponseWriter, r *http.Request) {
		c.warned.Do(func() { t.Error("a request came before the chance to warn") })
		answering(w, r)
	})
	mustAnswer(t, c, anyQuery)
}

func TestNoPauseOutlastsTheDeadline(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		start, warning := time.Now(), ""
		c := simulated(t, Options{OnWarning: func(text string) { warning = text }}, replying(429, "no anonymous bots", "Retry-After", "1000"))
		_, err := c.Select(WithDeadline(t.Context(), start.Add(10*time.Minute)), anyQuery, "s")
		if CauseOf(err) != OutOfTime || time.Since(start) > 0 || !strings.Contains(warning, "no anonymous bots") {
			t.Errorf("after %v: %v, and the warning %q", time.Since(start), err, warning)
		}
	})
}
