package spade_test

import (
	"context"
	"encoding/csv"
	"fmt"
	"html"
	"io"
	"net"
	"net/http"
	"net/url"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/spade/spade"
	"github.com/spade/spade/internal/cachedb"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/report/reporttest"
	"github.com/spade/spade/internal/testbed"
	"github.com/spade/spade/internal/testbed/fault"
	"github.com/spade/spade/internal/testbed/gen"
	"github.com/spade/spade/internal/testbed/inmemory"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// A site is an explorer that runs until its test ends.
type site struct {
	*testing.T
	url string // without a slash
}

func explored(t *testing.T, source *spade.Source, o spade.Options) site {
	t.Helper()
	l, err := net.Listen("tcp", "127.0.0.1:0")
	check(t, err)
	ctx, stop := context.WithCancel(context.Background())
	address, ended := make(chan string, 1), make(chan error)
	go func() {
		err := source.Explore(ctx, l, o, func(url string) { address <- url })
		close(address)
		ended <- err
	}()
	t.Cleanup(func() {
		stop()
		check(t, <-ended)
	})
	return site{t, strings.TrimSuffix(<-address, "/")}
}

// exploredGraph analyses a graph, and then explores it.
func exploredGraph(t *testing.T, b *inmemory.Builder, o spade.Options) site {
	t.Helper()
	source := openSource(t, testbed.Serve(t, testbed.Oxigraph, triplesOf(t, b)).URL, spade.Config{})
	_, err := source.Analyze(t.Context(), o)
	check(t, err)
	return explored(t, source, o)
}

// A page is what an address led to.
type page struct {
	status int
	html   string
}

// send sends a form if there is one.
func (s site) send(address string, form url.Values) page {
	s.Helper()
	address, _, _ = strings.Cut(s.url+address, "#")
	send := func() (*http.Response, error) { return http.Get(address) }
	if form != nil {
		send = func() (*http.Response, error) { return http.PostForm(address, form) }
	}
	reply, err := send()
	if err != nil {
		s.Error(err)
		return page{}
	}
	defer reply.Body.Close()
	body, _ := io.ReadAll(reply.Body) // a part of it fails the test
	return page{reply.StatusCode, string(body)}
}

// until returns the page at an address once it passes a test.
func (s site) until(address string, test func(page) bool) (p page) {
	s.Helper()
	for end := time.Now().Add(time.Minute); time.Now().Before(end); time.Sleep(20 * time.Millisecond) {
		if p = s.send(address, nil); test(p) {
			return p
		}
	}
	s.Errorf("%s stayed at: %s", address, p.text())
	return p
}

// settled returns the page at an address once no work is pending there.
func (s site) settled(address string) page {
	s.Helper()
	return s.until(address, func(p page) bool { return !strings.Contains(p.html, "<body data-pending") })
}

func (s site) get(address string) page {
	s.Helper()
	p := s.settled(address)
	if p.status != http.StatusOK {
		s.Errorf("%s: status %d: %s", address, p.status, p.text())
	}
	return p
}

func (s site) wants(p page, texts ...string) {
	s.Helper()
	for _, text := range texts {
		if !strings.Contains(p.text(), text) {
			s.Errorf("%q is missing from: %.1500s", text, p.text())
		}
	}
}

var tags = regexp.MustCompile(`(?s)<select.*?</select>|<[^>]*>`)

func (p page) text() string {
	return strings.Join(strings.Fields(html.UnescapeString(tags.ReplaceAllString(p.html, " "))), " ")
}

// all returns the groups of each match of a pattern, unescaped.
func (p page) all(pattern string) (matches [][]string) {
	for _, match := range regexp.MustCompile(pattern).FindAllStringSubmatch(p.html, -1) {
		for i := range match {
			match[i] = html.UnescapeString(match[i])
		}
		matches = append(matches, match[1:])
	}
	return matches
}

// link returns where the first link with a text leads.
func (s site) link(p page, text string) string {
	s.Helper()
	links := p.all(`<a href="(/[^"]*)"[^>]*>(?:<span>)?` + regexp.QuoteMeta(text) + `\b`)
	if len(links) == 0 {
		s.Fatalf("there is no link %q in: %.1500s", text, p.text())
	}
	return links[0][0]
}

// on returns the same view on another page.
func on(path, address string) string {
	_, query, _ := strings.Cut(address, "?")
	return path + "?" + query
}

func query(pairs ...string) string {
	values := make(url.Values)
	for pair := range slices.Chunk(pairs, 2) {
		values.Add(pair[0], pair[1])
	}
	return "?" + values.Encode()
}

func iri(name string) string { return "<" + ns + name + ">" }

func (s site) table(address string) []map[string]string {
	s.Helper()
	records, err := csv.NewReader(strings.NewReader(strings.TrimPrefix(s.get(address).html, "\ufeff"))).ReadAll()
	check(s.T, err)
	return rowsOf(records)
}

func rowsOf(records [][]string) (rows []map[string]string) {
	for _, record := range records[1:] {
		row := make(map[string]string)
		for i, name := range records[0] {
			row[name] = record[i]
		}
		rows = append(rows, row)
	}
	return rows
}

// The graphs have cubes, series, several IRIs for one thing, and values that are left out.
func TestExplore_ABarLeadsToTheFactsThatItCounts(t *testing.T) {
	for name, subject := range subjects {
		t.Run(name, func(t *testing.T) {
			s, bars := exploredGraph(t, subject.graph(), ofClass(subject.class)), 0
			for _, card := range s.get("/").all(`<h2><a href="([^"]+)"`) {
				groups := s.table(on("/chart.csv", card[0]))
				chart := s.get(card[0])
				rows := chart.all(`<tr[^>]*><td><a href="([^"]+)"`)
				for i := 0; i < min(2, len(rows)) && len(rows) == len(groups); i++ {
					facts, counted := len(s.table(on("/facts.csv", rows[i][0]))), groups[i]["facts"]
					// The slice also has the facts whose measure is missing or wild.
					if n, _ := strconv.Atoi(counted); facts < n || facts > n && !strings.Contains(chart.text(), "wild") {
						t.Errorf("%s, %s: the bar counts %s, and leads to %d facts", groups[i]["title"], groups[i]["label_1"], counted, facts)
					}
					for _, path := range []string{"/", "/differences", "/facts", "/chart"} {
						s.get(on(path, rows[i][0]))
					}
					bars++
				}
			}
			if bars == 0 {
				t.Error("no bar was followed")
			}
		})
	}
}

func TestExplore_ComparesTheMakeUpOfACube(t *testing.T) {
	s := exploredGraph(t, new(inmemory.Builder).Table("Record", 4*3*6, func(i int) row {
		people := [4][3]int{{1000, 440, 560}, {200, 40, 160}, {300, 150, 150}, {500, 250, 250}}
		return row{
			"town": []string{"All towns", "Aho", "Eno", "Oja"}[i%4], "sex": []string{"total", "men", "women"}[i/4%3],
			"year": itoa(2010 + i/12), "population": itoa(people[i%4][i/4%3] * (1 + i/12)),
		}
	}), spade.DefaultOptions())
	aho := s.link(s.get("/"+query("with", iri("town"), "question", "share")), "Aho")
	s.wants(s.get(on("/differences", aho)), "against 2 others",
		"makes up 20% of the summed “population” here, against 50% for the rest")
	s.wants(s.get("/chart"+query("by", iri("town"), "measure", iri("population"), "func", "sum")),
		"Some values of “town” are totals of others", "These figures mix all values of", "“sex”")
}

func TestExplore_IgnoresClassesAndUndoesThat(t *testing.T) {
	s := exploredGraph(t, goals(), spade.DefaultOptions())
	p := s.get("/corrections" + query("set", iri("Goal"), "ignore", iri("Player")))
	p = s.get(s.link(p, "Do not analyse the goals"))
	s.wants(p, "ignore = ['"+iri("Player")+"', '"+iri("Goal")+"']")
	s.wants(s.get(p.all(`class="primary" href="([^"]+)"`)[0][0]), "Nothing stands out here")
	s.wants(s.get(s.link(p, "Undo")), "ignore = ['"+iri("Goal")+"']")
}

func TestExplore_RefusesBadParameters(t *testing.T) {
	s := exploredGraph(t, goals(), ofClass(ns+"Goal"))
	scorer := iri("scorer")
	for address, want := range map[string]string{
		"/?colour=red":                     `parameter "colour"`,
		"/?top=1000":                       "from 1 to 100",
		"/?top=x":                          "whole number",
		"/?question=why":                   "one of leader",
		"/?set=x":                          "one of the analysed sets",
		"/?set=a&set=b":                    "only once",
		"/?slice=x":                        "malformed",
		"/?picked=2":                       "picked",
		"/?with=year(":                     "is no attribute",
		"/?exclude=x":                      "is no attribute",
		"/?class=x":                        "full IRI",
		"/?role=x":                         "malformed",
		"/?%zz":                            "malformed",
		"/?unit=a%3D%1B":                   "control character",
		"/" + query("slice", scorer+"=0"):  "has that value",
		"/" + query("role", scorer+"=cat"): "is no role",
		"/chart?by=x":                      "no attribute x",
		"/chart?by=a&by=b&by=c&by=d&by=e":  "at most 4",
		"/chart?func=median":               "one of avg",
		"/differences":                     "needs a slice",
		"/facts?page=9999":                 "no page 9999",
		"/facts?sort=x":                    "no attribute x",
		"/correct?as=unit&property=x":      "needs a value",
		"/changes?from=1":                  "both",
		"/changes?from=7&to=8":             "No such run",
		"/report.html":                     "Nothing is pinned",
	} {
		if p := s.settled(address); p.status != http.StatusBadRequest || !strings.Contains(p.text(), want) {
			t.Errorf("%s: got %d, want 400 with %q: %.400s", address, p.status, want, p.text())
		}
	}
	for want, p := range map[int]page{
		http.StatusNotFound:                    s.send("/chart?finding=0", nil),
		http.StatusBadRequest:                  s.send("/", url.Values{"pin": {strings.Repeat("x", 2000)}}),
		http.StatusRequestHeaderFieldsTooLarge: s.send("/?with="+strings.Repeat("x", 100_000), nil),
	} {
		if p.status != want {
			t.Errorf("got %d, want %d: %.300s", p.status, want, p.text())
		}
	}
}

func TestExplore_RefusesAChartOfTooManyGroups(t *testing.T) {
	values := func(i int) string {
		var all []string
		for j := range 30 {
			all = append(all, word(i+j))
		}
		return strings.Join(all, "|")
	}
	s := exploredGraph(t, new(inmemory.Builder).Table("Doc", 40, func(i int) row { return row{"a": values(i), "b": values(i + 1), "c": values(i + 2)} }), spade.DefaultOptions())
	s.get("/chart" + query("by", iri("a"), "by", iri("b")))
	s.wants(s.settled("/chart"+query("by", iri("a"), "by", iri("b"), "by", iri("c"))), "too many groups")
}

// hostile has text that is out to act, in every place where a graph can have text.
func hostile() io.Reader {
	var triples strings.Builder
	label := func(subject, text string) {
		fmt.Fprintln(&triples, subject, "<"+vocab.Label+">", rdf.NewText(reporttest.Attack+text, "").String(), ".")
	}
	for _, name := range []string{"Thing", "kind", "size"} {
		label(iri(name), name)
	}
	for i := range 60 {
		fact, kind := iri("thing/"+itoa(i)), "<javascript:pwned="+itoa(i%5/3)+">"
		label(fact, word(i))
		label(kind, word(i%5/3))
		fmt.Fprintf(&triples, "%[1]s <%[2]s> %[3]s .\n%[1]s %[4]s %[5]s .\n%[1]s %[6]s \"%[7]d\"^^<%[8]s> .\n",
			fact, vocab.Type, iri("Thing"), iri("kind"), kind, iri("size"), 100*(i%5/3)+i%17, vocab.XSDInteger)
	}
	return strings.NewReader(triples.String())
}

func TestExplore_KeepsTextText(t *testing.T) {
	source := openSource(t, testbed.Serve(t, testbed.Oxigraph, hostile()).URL, spade.Config{})
	for range 2 {
		analysed(t, source, spade.DefaultOptions())
	}
	s := explored(t, source, spade.DefaultOptions())
	chart := "/chart" + query("by", iri("kind"), "measure", iri("size"))
	s.send(chart, url.Values{"pin": {"1"}})
	slice := s.get(chart).all(`class="label"><a href="([^"]+)"`)[0][0]
	for _, address := range []string{
		"/", "/start", "/pins", "/report.html", "/corrections" + query("unit", iri("size")+"="+human.Line(reporttest.Attack)), "/" + query("set", reporttest.Attack),
		chart, on("/chart.svg", chart), slice, on("/differences", slice), on("/facts", slice),
	} {
		p := s.settled(address)
		if active := p.all(`(<img|<script>window|href="javascript|\x1b|\x{202e})`); len(active) > 0 || !strings.Contains(p.text(), "pwned") {
			t.Errorf("%s has %q, or lacks the text: %.300s", address, active, p.text())
		}
	}
}

func TestExplore_StopsACrawlAndGoesOn(t *testing.T) {
	proxy := fault.Serve(t, testbed.Serve(t, testbed.Oxigraph, triplesOf(t, goals())).URL, fault.Plan{})
	s := explored(t, openSource(t, proxy.URL, spade.Config{}), spade.DefaultOptions())
	s.wants(s.get("/"), "Goal", "Player", "requests")
	asked := len(proxy.Requests())
	if s.get("/start"); len(proxy.Requests()) > asked {
		t.Error("a reload asked the endpoint again")
	}

	proxy.SetPlan(fault.Plan{Faults: []fault.Fault{fault.Overloaded}, Forever: true})
	s.wants(s.send("/start", url.Values{}), "Reading from", "Stop")
	if p := s.send("/changes", url.Values{}); p.status != http.StatusConflict {
		t.Errorf("a second job got %d", p.status)
	}
	s.wants(s.send("/stop", url.Values{}), "Stopped.")

	proxy.SetPlan(fault.Plan{})
	s.send("/start", url.Values{})
	s.wants(s.get("/"), "Ada")
}

func TestExplore_AsksTheEndpointAboutASampleOnlyWhenTold(t *testing.T) {
	proxy := fault.Serve(t, testbed.Serve(t, testbed.Oxigraph, triplesOf(t, people())).URL, fault.Plan{})
	source, o := openSource(t, proxy.URL, spade.Config{}), ofClass(ns+"Person")
	o.MaxFacts, o.MaxTriples = 300, 1
	analysed(t, source, o)
	asked, s := len(proxy.Requests()), explored(t, source, o)

	chart := "/chart" + query("by", iri("trade"), "measure", iri("income"), "func", "sum")
	p := s.get(chart)
	s.wants(p, "These figures describe a sample of 300", "not scaled up", "Get exact figures")
	pilots := s.link(p, "pilot")
	s.wants(s.get(on("/facts", pilots)), "of the 300 in a sample")
	differences := s.get(on("/differences", pilots))
	s.wants(differences, "within the sample", "In the sample, the median of “income”")
	if s.get(pilots); len(proxy.Requests()) > asked {
		t.Errorf("pages sent %d requests", len(proxy.Requests())-asked)
	}

	s.send(chart, url.Values{"exact": {"1"}})
	exact := aggregated(t, openSource(t, proxy.URL, spade.Config{}), spade.Aggregation{By: []string{"trade"}, Measure: "income", Function: "sum"}, ofClass(ns+"Person"))
	s.wants(s.get(chart), "The values are the endpoint's own", human.Int(int(exact.Insights[0].Groups[0].Value)))
}

func TestExplore_FindsAClassOfAWikibaseByItsName(t *testing.T) {
	s := explored(t, openSource(t, testbed.Serve(t, testbed.Oxigraph, gen.Wikibase(300, 1).Reader()).URL, spade.Config{}), spade.DefaultOptions())
	s.wants(s.get("/"), "Which kind of thing")
	s.wants(s.get("/start?search=dragon"), "No kind of thing has that name")
	humans := s.link(s.get("/start?search=humans"), "Humans")
	s.wants(s.get(humans), "Humans", "requests")
	s.send(on("/start", humans), url.Values{})
	s.wants(s.get(humans), "Click any bar")
	s.wants(s.get("/start"), "Read before", "Human")
}

func TestExplore_ShowsTheFirstRoundWhileItReadsOn(t *testing.T) {
	proxy := fault.Serve(t, testbed.Serve(t, testbed.Oxigraph, gen.Flat(gen.Shape{Facts: 1500, Dimensions: 2, Values: 4, Measures: 1}, 1).Reader()).URL, fault.Plan{})
	path := filepath.Join(t.TempDir(), "cache.db")
	store, err := cachedb.Open(path, cachedb.Options{Endpoint: proxy.URL})
	check(t, err)
	t.Cleanup(func() { store.Close() })
	proxy.SetPlan(fault.Plan{Faults: []fault.Fault{fault.RetryAfter}, Forever: true, Wait: 100, Only: func(string) bool {
		rounds, _ := store.CrawlIDs()
		return len(rounds) > 0
	}})
	o := ofClass(gen.FlatClass)
	o.MaxTriples, o.TimeLimit = 1, time.Hour
	s := explored(t, openSource(t, proxy.URL, spade.Config{Cache: path}), o)
	s.send("/start", url.Values{})
	p := s.until("/", func(p page) bool { return strings.Contains(p.text(), "Waiting 1m") })
	s.wants(p, "Stop", "Click any bar", "a sample of 500 of the 1,500")
}

func TestExplore_FollowsAWatchWhileItServes(t *testing.T) {
	dataset := testbed.Serve(t, testbed.Oxigraph, triplesOf(t, goals()))
	source, job := openSource(t, dataset.URL, spade.Config{}), spade.DefaultJob()
	job.Options = ofClass(ns + "Goal")
	path, err := source.CachePath()
	check(t, err)
	watcher := openSource(t, dataset.URL, spade.Config{Cache: path})
	_, err = watcher.WatchOnce(t.Context(), job)
	check(t, err)
	s := explored(t, source, job.Options)
	chart := "/chart" + query("by", iri("scorer"))
	ada := s.link(s.get(chart), "Ada")
	s.wants(s.get(ada), "45 of the")

	var visitors sync.WaitGroup
	ctx, enough := context.WithCancel(t.Context())
	for _, address := range []string{"/", chart, ada, on("/differences", ada), on("/facts", ada), "/corrections", "/" + query("unit", iri("minute")+"=min")} {
		visitors.Go(func() {
			for ; ctx.Err() == nil; time.Sleep(30 * time.Millisecond) {
				s.get(address)
			}
		})
	}
	defer visitors.Wait()
	defer enough()
	check(t, dataset.Update(t.Context(), `INSERT { ?new a `+iri("Goal")+` ; `+iri("scorer")+` ?ada } WHERE {
		?goal `+iri("scorer")+` ?ada . ?ada <`+vocab.Label+`> "Ada" BIND(IRI(CONCAT(STR(?goal), "b")) AS ?new) }`))
	_, err = watcher.WatchOnce(t.Context(), job)
	check(t, err)
	s.until(ada, func(p page) bool { return strings.Contains(p.text(), "90 of the") })
	s.wants(s.get("/changes"), "Ada 45 90 up 100%")
}
