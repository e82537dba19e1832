// Package fault is a proxy that makes a real SPARQL engine misbehave as public
// endpoints do.
package fault

import (
	"cmp"
	"hash/fnv"
	"io"
	"maps"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"net/url"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"
)

// A Plan says which faults strike, and when. The zero Plan only keeps a log.
type Plan struct {
	Faults []Fault
	// Seed decides which requests the passing faults strike. The choice
	// depends on a query's text and on how often it was asked, not on timing.
	Seed uint64
	// Rate is the chance that a passing fault strikes a request; default 0.3.
	// The first request that can be struck always is, and no query is struck
	// more than twice.
	Rate float64
	// Forever makes a passing fault strike every request.
	Forever bool
	// After exempts this many requests at the start.
	After int
	// Only, if set, exempts the queries for which it returns false.
	Only func(query string) bool

	// Rows, Offset, Values and Bytes are the bounds of the standing faults.
	// The defaults are 100 rows, an OFFSET plus LIMIT of 200, 40 lines in a
	// VALUES block and a request of 8,000 bytes.
	Rows, Offset, Values, Bytes int

	// Wait is the seconds that [RetryAfter] asks for; default 1.
	Wait int

	// Wikidata enforces the budgets of the Wikidata Query Service, and answers a
	// GET from a cache as that does.
	Wikidata bool
	// NoLog keeps no requests, which suits a proxy that lives long.
	NoLog bool
}

// A Request is an entry of a proxy's log.
type Request struct {
	At        time.Time
	Method    string
	Query     string
	Header    http.Header
	Faults    []Fault // those that changed the reply
	Status    int     // 0 if the connection was dropped
	Throttled bool    // for being over Wikidata's budgets
	Replayed  bool    // from Wikidata's cache
	Took      time.Duration
}

// A Proxy stands in front of an endpoint.
type Proxy struct {
	URL string

	upstream string
	client   *http.Client
	server   *httptest.Server

	mu       sync.Mutex
	plan     Plan
	received int
	asked    map[string]int
	struck   map[string]int
	log      []Request
	budgets  budgets
	cache    replyCache
	running  int
	peak     int
}

// New starts a proxy on loopback in front of the endpoint at upstream.
func New(upstream string, plan Plan) *Proxy {
	p := &Proxy{upstream: upstream, client: &http.Client{Transport: new(http.Transport)}}
	p.SetPlan(plan)
	p.server = httptest.NewServer(http.HandlerFunc(p.serve))
	p.URL = p.server.URL + "/sparql"
	return p
}

// Serve is [New] for as long as the test lasts.
func Serve(t testing.TB, upstream string, plan Plan) *Proxy {
	p := New(upstream, plan)
	t.Cleanup(p.Close)
	return p
}

// Close stops the proxy.
func (p *Proxy) Close() {
	p.server.Close()
	p.client.CloseIdleConnections()
}

// SetPlan starts anew with another plan. The log is kept.
func (p *Proxy) SetPlan(plan Plan) {
	plan.Rate = cmp.Or(plan.Rate, 0.3)
	plan.Rows, plan.Offset = cmp.Or(plan.Rows, 100), cmp.Or(plan.Offset, 200)
	plan.Values, plan.Bytes = cmp.Or(plan.Values, 40), cmp.Or(plan.Bytes, 8000)
	p.mu.Lock()
	defer p.mu.Unlock()
	p.plan, p.received, p.asked, p.struck = plan, 0, map[string]int{}, map[string]int{}
}

// Requests returns the log, in the order of the replies.
func (p *Proxy) Requests() []Request {
	p.mu.Lock()
	defer p.mu.Unlock()
	return slices.Clone(p.log)
}

// Struck returns the number of requests that a fault changed.
func (p *Proxy) Struck() int { return p.count(func(r Request) bool { return len(r.Faults) > 0 }) }

// Throttled returns the number of requests that were over Wikidata's budgets.
func (p *Proxy) Throttled() int { return p.count(func(r Request) bool { return r.Throttled }) }

// Replayed returns the number of requests that Wikidata's cache answered.
func (p *Proxy) Replayed() int { return p.count(func(r Request) bool { return r.Replayed }) }

// Peak returns the most requests that ran at once.
func (p *Proxy) Peak() int {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.peak
}

func (p *Proxy) count(matches func(Request) bool) (n int) {
	for _, r := range p.Requests() {
		if matches(r) {
			n++
		}
	}
	return n
}

func (p *Proxy) serve(w http.ResponseWriter, r *http.Request) {
	if err := r.ParseForm(); err != nil {
		http.Error(w, err.Error(), http.StatusBadRequest)
		return
	}
	direct := strings.HasPrefix(r.Header.Get("Content-Type"), "application/sparql-query")
	if direct {
		query, _ := io.ReadAll(r.Body) // the engine refuses a part of one
		r.Form.Set("query", string(query))
	}
	x := &exchange{
		Request: Request{At: time.Now(), Method: r.Method, Query: r.Form.Get("query"), Header: r.Header},
		size:    len(r.URL.RawQuery) + int(max(0, r.ContentLength)),
		header:  w.Header(),
		fetch:   func(query, accept string) reply { return p.fetch(r, query, accept) },

		formWithParameters: r.Method == http.MethodPost && !direct && r.URL.RawQuery != "",
	}
	if r.Method == http.MethodGet {
		x.cacheKey = r.URL.RawQuery + " " + r.Header.Get("Accept")
	}
	p.begin(x)
	if x.Status == 0 {
		x.run()
	}
	p.end(x)
	x.write(w)
}

// begin chooses the request's faults.
func (p *Proxy) begin(x *exchange) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.running++
	p.received++
	p.asked[x.Query]++
	p.peak = max(p.peak, p.running)

	hash := fnv.New64()
	hash.Write([]byte(x.Query))
	x.plan, x.random = p.plan, rand.New(rand.NewPCG(p.plan.Seed, hash.Sum64()+uint64(p.asked[x.Query])))
	if p.plan.Wikidata && !p.cache.replay(x) {
		p.budgets.admit(x, p.running)
	}
	if p.received <= p.plan.After || p.plan.Only != nil && !p.plan.Only(x.Query) {
		return
	}
	var passing []Fault
	for _, f := range p.plan.Faults {
		if f.passes() {
			passing = append(passing, f)
		} else {
			x.due = append(x.due, f)
		}
	}
	unlucky := x.random.Float64() < p.plan.Rate || len(p.struck) == 0
	if len(passing) > 0 && (p.plan.Forever || unlucky && p.struck[x.Query] < 2) {
		x.due = append(x.due, passing[x.random.IntN(len(passing))])
	}
}

// end logs the request before its reply is sent, so that the log is complete
// when the client is done.
func (p *Proxy) end(x *exchange) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.running--
	if slices.ContainsFunc(x.Faults, Fault.passes) {
		p.struck[x.Query]++
	}
	if x.Took = time.Since(x.At); x.plan.Wikidata && !x.Replayed {
		p.budgets.charge(x)
		p.cache.store(x)
	}
	if !x.plan.NoLog {
		p.log = append(p.log, x.Request)
	}
}

// A reply is the engine's.
type reply struct {
	status int
	header http.Header
	body   []byte
}

// fetch asks the engine.
func (p *Proxy) fetch(r *http.Request, query, accept string) reply {
	failed := func(err error) reply { return reply{status: http.StatusBadGateway, body: []byte(err.Error())} }
	target, own, _ := strings.Cut(p.upstream, "?")
	form, err := url.ParseQuery(own)
	if err != nil {
		return failed(err)
	}
	maps.Copy(form, r.Form)
	form.Set("query", query)
	request, err := http.NewRequestWithContext(r.Context(), http.MethodPost, target, strings.NewReader(form.Encode()))
	if err != nil {
		return failed(err)
	}
	request.Header.Set("Content-Type", "application/x-www-form-urlencoded; charset=UTF-8")
	request.Header.Set("Accept", accept)
	response, err := p.client.Do(request)
	if err != nil {
		return failed(err)
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	if err != nil {
		return failed(err)
	}
	return reply{response.StatusCode, response.Header, body}
}
