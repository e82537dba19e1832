package endpoint

import (
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"time"
	"unicode"

	"github.com/spade/spade/rdf"
)

const (
	anyQuery = "SELECT ?s { ?s <http://x/timeout> ?o }"
	oneRow   = `{"head":{"vars":["s"]},"results":{"bindings":[{"s":{"type":"uri","value":"a:a"}}]}}`
)

var longQuery = anyQuery + strings.Repeat(" ", maxGetLength)

func serve(t *testing.T, handler http.HandlerFunc) string {
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	return server.URL
}

func replying(status int, body string, header ...string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		for i := 0; i < len(header); i += 2 {
			w.Header().Set(header[i], header[i+1])
		}
		w.WriteHeader(status)
		_, _ = io.WriteString(w, body)
	}
}

var answering = replying(http.StatusOK, oneRow)

func connect(t *testing.T, address string, options Options) *Client {
	t.Helper()
	c, err := New(address, options)
	if err != nil {
		t.Fatal(err)
	}
	c.backoff.First = time.Microsecond
	t.Cleanup(c.Close)
	return c
}

func mustAnswer(t *testing.T, c *Client, query string) {
	t.Helper()
	if rows, err := c.Select(t.Context(), query, "s"); err != nil || len(rows) != 1 {
		t.Fatalf("got %v, %v; want one row", rows, err)
	}
}

func mustFail(t *testing.T, c *Client, cause Cause, words string) error {
	t.Helper()
	rows, err := c.Select(t.Context(), anyQuery, "s")
	if CauseOf(err) != cause || !strings.Contains(err.Error(), words) {
		t.Fatalf("got cause %d, %v; want cause %d, %q", CauseOf(err), err, cause, words)
	}
	if strings.ContainsFunc(err.Error(), unicode.IsControl) || len(err.Error()) > 500 {
		t.Errorf("not one short line: %q", err)
	}
	if (len(rows) > 0) != (cause == Capped) {
		t.Errorf("%d rows came with %v", len(rows), err)
	}
	return err
}

func TestFailures(t *testing.T) {
	for name, c := range map[string]struct {
		reply    http.HandlerFunc
		cause    Cause
		words    string
		requests int
	}{
		"web page":       {replying(200, "<!DOCTYPE html><html><body>Hello<br>"), NotEndpoint, "web page", 2},
		"other JSON":     {replying(200, `{"error":"no such dataset"}`), NotEndpoint, "no such dataset", 2},
		"other answer":   {replying(200, `{"head":{"vars":["x"]},"results":{"bindings":[]}}`), NotEndpoint, "another query", 2},
		"Turtle":         {replying(200, "@prefix sd: <a:a> ."), NotEndpoint, "check the URL", 2},
		"404":            {replying(404, "gone"), NotEndpoint, "/sparql", 1},
		"405":            {replying(405, ""), NotEndpoint, "405", 2},
		"redirect loop":  {replying(302, "", "Location", "/again"), NotEndpoint, "redirects", 6},
		"401":            {replying(401, ""), Unauthorized, "Options.Credentials", 1},
		"403":            {replying(403, "banned until\n\x1b[2J noon"), Forbidden, "noon", 1},
		"syntax":         {replying(400, "Parse error in "+anyQuery+strings.Repeat("x", 5000)), Rejected, "Parse error", 1},
		"VALUES":         {replying(400, "Virtuoso 37000 Error SP030: Too many arguments"), RequestTooLarge, "SP030", 1},
		"413":            {replying(413, ""), RequestTooLarge, "413", 1},
		"estimate":       {replying(500, "Virtuoso 42000 Error The estimated execution time 900 (sec) exceeds"), Timeout, "out of time", 1},
		"bare 500":       {replying(500, "oops"), Failed, "oops", 3},
		"429 for a day":  {replying(429, "", "Retry-After", "86400"), Throttled, "24h", 1},
		"503":            {replying(503, "<html><head><title>x</title></head><p>Back soon"), Unavailable, "503: Back soon", 14},
		"empty":          {replying(200, ""), Cut, "empty", 2},
		"204":            {replying(204, ""), Cut, "empty", 2},
		"trailing text":  {replying(200, oneRow+"oops"), Cut, "follows", 2},
		"trailer":        {replying(200, oneRow, http.TrailerPrefix+"X-Neptune-Status", "500 Oops"), Cut, "500 Oops", 2},
		"anytime":        {replying(200, oneRow, "X-SPARQL-Anytime", "timeout=1"), Partial, "partial", 1},
		"cap":            {replying(200, oneRow, "X-SPARQL-MaxRows", "1"), Capped, "1 rows", 1},
		"QLever's cap":   {replying(200, oneRow[:len(oneRow)-1]+`,"meta":{"result-size-total":2}}`), Capped, "1 rows", 1},
		"huge term":      {replying(200, strings.Replace(oneRow, "a:a", strings.Repeat("a", 2000), 1)), OverLimit, "1000 bytes", 1},
		"deeply nested":  {replying(200, `{"a":`+strings.Repeat("[", 100)), OverLimit, "nested", 1},
		"QLever's 400":   {replying(400, `{"exception":"Invalid SPARQL query: Built-in function \"sameterm\""}`), Rejected, "sameterm", 1},
		"QLever's 429":   {replying(429, `{"exception":"Operation timed out. Last operation: Sort"}`), Timeout, "time", 1},
		"QLever's 500":   {replying(500, `{"exception":"Tried to allocate 375 kB, but only 12 kB were available"}`), OutOfMemory, "375 kB", 1},
		"memory, midway": {replying(200, oneRow[:40]+"\n!!!!>># The memory limit was exceeded"), OutOfMemory, "memory", 1},
		"RDF4J's 503":    {replying(503, "Query evaluation took too long"), Timeout, "time", 1},
		"echoed query":   {replying(400, "Virtuoso 37000 Error SP030: syntax\n\nSPARQL query:\ndefine sql:timeout 1"), Rejected, "syntax)", 1},
		"timeout as 200": {replying(200, `{"exception":"Operation timed out"}`), Timeout, "time", 1},
	} {
		t.Run(name, func(t *testing.T) {
			client := connect(t, serve(t, c.reply), Options{})
			client.limits.term = 1000
			_ = mustFail(t, client, c.cause, c.words)
			if client.Requests() != c.requests {
				t.Errorf("sent %d requests, want %d", client.Requests(), c.requests)
			}
		})
	}
}

func TestRefusedConnection(t *testing.T) {
	server := httptest.NewServer(answering)
	known, unknown := connect(t, server.URL, Options{}), connect(t, server.URL, Options{})
	mustAnswer(t, known, anyQuery)
	server.Close()
	if err := mustFail(t, unknown, Unreachable, "server is running"); !Fatal(err) || unknown.Requests() != 1 {
		t.Errorf("first contact took %d requests", unknown.Requests())
	}
	if err := mustFail(t, known, Unavailable, "later"); !Fatal(err) || known.Requests() < 8 {
		t.Errorf("an endpoint that may be restarting got only %d requests", known.Requests())
	}
}

func TestQueryIsBlamedWhenTheEndpointIsUp(t *testing.T) {
	c := connect(t, serve(t, func(w http.ResponseWriter, r *http.Request) {
		if r.FormValue("query") == anyQuery {
			w.WriteHeader(http.StatusBadGateway)
		}
		fmt.Fprint(w, `{"boolean":true}`)
	}), Options{})
	if err := mustFail(t, c, Failed, "502"); !AskForLess(err) {
		t.Error("not AskForLess")
	}
}

func TestNothingFollowsA403(t *testing.T) {
	c := connect(t, serve(t, replying(403, "")), Options{})
	for range 3 {
		_ = mustFail(t, c, Forbidden, "403")
	}
	if c.Requests() != 1 {
		t.Errorf("sent %d requests", c.Requests())
	}
}

func TestMaxRequests(t *testing.T) {
	c := connect(t, serve(t, answering), Options{MaxRequests: 2})
	mustAnswer(t, c, anyQuery)
	mustAnswer(t, c, anyQuery)
	_ = mustFail(t, c, BudgetSpent, "Options.MaxRequests")
	c.Renew()
	mustAnswer(t, c, anyQuery)
}

func TestEitherMethodWillDo(t *testing.T) {
	for _, only := range []string{http.MethodGet, http.MethodPost} {
		c := connect(t, serve(t, func(w http.ResponseWriter, r *http.Request) {
			if r.Method != only || !strings.HasPrefix(r.FormValue("query"), anyQuery) {
				w.WriteHeader(http.StatusMethodNotAllowed)
			}
			fmt.Fprint(w, oneRow)
		}), Options{})
		for _, query := range []string{anyQuery, longQuery, anyQuery, longQuery} {
			mustAnswer(t, c, query)
		}
		if c.Requests() != 5 {
			t.Errorf("only %s: sent %d requests, want 5", only, c.Requests())
		}
	}
}

func TestReplyIsBoundedAfterDecompression(t *testing.T) {
	address := serve(t, func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Encoding", r.Header.Get("Accept-Encoding"))
		zipped := gzip.NewWriter(w)
		defer zipped.Close()
		fmt.Fprint(zipped, oneRow, strings.Repeat(" ", 1<<20))
	})
	mustAnswer(t, connect(t, address, Options{}), anyQuery)
	c := connect(t, address, Options{})
	c.limits.reply = 1 << 16
	_ = mustFail(t, c, ReplyTooLarge, "65536")
}

func TestStalledReply(t *testing.T) {
	address := serve(t, func(w http.ResponseWriter, r *http.Request) {
		fmt.Fprint(w, oneRow[:len(oneRow)-3])
		_ = http.NewResponseController(w).Flush()
		<-r.Context().Done()
	})
	_ = mustFail(t, connect(t, address, Options{Timeout: 50 * time.Millisecond}), Timeout, "50ms")

	ctx, cancel := context.WithCancel(t.Context())
	err := connect(t, address, Options{}).Stream(ctx, anyQuery, []string{"s"}, rowFunc(func() error { cancel(); return nil }))
	if !errors.Is(err, context.Canceled) || !Fatal(err) {
		t.Errorf("got %v, want the cancellation", err)
	}
}

type rowFunc func() error

func (f rowFunc) Row([]rdf.Term) error { return f() }
func (rowFunc) Reset()                 {}

func TestSinkErrorIsReturnedAsItIs(t *testing.T) {
	full := errors.New("disk full")
	c := connect(t, serve(t, answering), Options{})
	if err := c.Stream(t.Context(), anyQuery, []string{"s"}, rowFunc(func() error { return full })); !errors.Is(err, full) || c.Requests() != 1 {
		t.Errorf("got %v after %d requests", err, c.Requests())
	}
}

func TestRetryDiscardsRowsAndBypassesCaches(t *testing.T) {
	var waits atomic.Int32
	c := connect(t, serve(t, func(w http.ResponseWriter, r *http.Request) {
		if fmt.Fprint(w, oneRow[:len(oneRow)-2]); r.Method == http.MethodPost {
			fmt.Fprint(w, "}}")
		}
	}), Options{OnWait: func(time.Duration, error) { waits.Add(1) }})
	if mustAnswer(t, c, anyQuery); waits.Load() != 1 {
		t.Errorf("told of %d waits", waits.Load())
	}
}

func TestNames(t *testing.T) {
	for _, c := range []struct {
		address, url string
		concurrency  int
	}{
		{"wikidata", "https://query.wikidata.org/sparql", 1},
		{"DBpedia", "https://dbpedia.org/sparql", 4},
		{"https://Query-Next.wikidata.org/sparql?query=x#y", "https://query-next.wikidata.org/sparql", 1},
		{"https://u:p@notwikidata.org/sparql?api_key=k&infer=false", "https://notwikidata.org/sparql?infer=false", 4},
	} {
		if client := connect(t, c.address, Options{Concurrency: 4}); client.URL() != c.url || client.Concurrency() != c.concurrency {
			t.Errorf("%s: got %s, %d at a time", c.address, client.URL(), client.Concurrency())
		}
	}
	for _, bad := range []string{"", "localhost:ds", "ftp://x/", "http://", "http://u:secret@x:port/", "http://x/?a=%zz"} {
		if _, err := New(bad, Options{}); err == nil || strings.Contains(err.Error(), "secret") {
			t.Errorf("%q: got %v", bad, err)
		}
	}
}

func TestBadOptions(t *testing.T) {
	for words, options := range map[string]Options{
		"negative":       {Concurrency: -1},
		"contact":        {Contact: "a\r\nX: y"},
		"absolute IRI":   {Graphs: []string{"my graph"}},
		"proxy":          {Proxy: "nonsense"},
		"no such file":   {CAFile: "missing.pem"},
		"no certificate": {CAFile: "client.go"},
		"both":           {Credentials: Credentials{User: "u", Token: "t"}},
		"without a user": {Credentials: Credentials{Password: "p"}},
		"line break":     {Credentials: Credentials{Token: "a\nb"}},
		"leave it out":   {Header: http.Header{"content-type": {"x"}}},
	} {
		if _, err := New("http://127.0.0.1/", options); err == nil || !strings.Contains(err.Error(), words) {
			t.Errorf("got %v, want %q", err, words)
		}
	}
}
