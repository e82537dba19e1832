package usage_test

import (
	"net/http"
	"net/http/httptest"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/spade/spade/endpoint"
	"github.com/spade/spade/internal/usage"
)

func TestAdviceNamesFlags(t *testing.T) {
	// The server answers with the status that its path names.
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/cap" {
			w.Header().Set("X-SPARQL-MaxRows", "1")
			_, _ = w.Write([]byte(`{"head": {}, "results": {"bindings": [{}]}}`))
			return
		}
		status, _ := strconv.Atoi(r.URL.Path[1:])
		w.Header().Set("Retry-After", r.FormValue("wait"))
		w.Header().Set("Location", r.URL.Path)
		w.WriteHeader(status)
	}))
	defer server.Close()
	type options = endpoint.Options
	for _, c := range []struct {
		address  string
		options  options
		deadline time.Duration
		ending   string
	}{
		{"/cap", options{}, time.Hour, "rows: choose a smaller part with --class, --max-facts or --max-triples"},
		{"/cap", options{}, -time.Hour, "the time is up: what was read is kept, so run again to go on, or raise --time-limit"},
		{"/cap", options{Timeout: 1}, time.Hour, "raise --timeout, or check that the server is working, and try again later"},
		{"/302", options{MaxRequests: 1}, time.Hour, "is reached: run again to go on, or raise --max-requests"},
		{"/400", options{}, time.Hour, "): check any --where, and that the URL takes SPARQL 1.1 queries"},
		{"/401", options{}, time.Hour, "): set SPADE_USER and SPADE_PASSWORD, or SPADE_TOKEN, in the environment or in a file for --credentials"},
		{"/401", options{Credentials: endpoint.Credentials{Token: "secret"}}, time.Hour, "so check SPADE_USER and SPADE_PASSWORD, SPADE_TOKEN, --credentials or --header"},
		{"/403", options{}, time.Hour, "give --credentials if it is private, or --contact if it is public; else ask its operators"},
		{"/407", options{}, time.Hour, "give them as --proxy http://USER:PASSWORD@HOST:PORT"},
		{"/429?wait=600", options{}, time.Minute, "with --contact, lower --concurrency, or try again later; a pause of 10m0s would pass --time-limit"},
		{"/429?wait=6000", options{}, time.Hour, "the 20 minutes that Spade waits"},
		{"/cap", options{Credentials: endpoint.Credentials{User: "u", Token: "t"}}, time.Hour, "keep SPADE_TOKEN or SPADE_USER"},
		{"file://data.ttl", options{}, time.Hour, "/data`, then run `spade analyze http://localhost:3030/data`"},
		{"file://job.toml", options{}, time.Hour, "job.toml is a file, not an HTTP URL: give a job as --config job.toml"},
	} {
		if c.options.Reword = usage.Reword; c.address[0] == '/' {
			c.address = server.URL + c.address
		}
		client, err := endpoint.New(c.address, c.options)
		if err == nil {
			_, err = client.Select(endpoint.WithDeadline(t.Context(), time.Now().Add(c.deadline)), "SELECT * {}")
			client.Close()
		}
		if err == nil || !strings.HasSuffix(err.Error(), c.ending) {
			t.Errorf("%s: got %v, want it to end in %q", c.address, err, c.ending)
		}
	}
}
