package main

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"os"
	"regexp"
	"slices"
	"testing"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/testbed"
	"github.com/spade/spade/internal/testbed/fault"
	"github.com/spade/spade/internal/testbed/gen"
)

// A loader puts a graph on an engine, and returns its URL.
type loader func(*testing.T, testbed.Engine) string

func generated(g gen.Graph) loader {
	return func(t *testing.T, e testbed.Engine) string { return testbed.Serve(t, e, g.Reader()).URL }
}

func shared(name string) loader {
	return func(t *testing.T, e testbed.Engine) string {
		return testbed.ServeFile(t, e, testbed.SharedGraph(t, name)).URL
	}
}

// nasa lacks the graph's 54 empty dates. Virtuoso would store them as days of the
// year 1, and so hold other data than the other engines.
func nasa(t *testing.T, e testbed.Engine) string {
	file, err := os.Open(testbed.SharedGraph(t, "nasa"))
	check(t, err)
	defer file.Close()
	unzipped, err := gzip.NewReader(file)
	check(t, err)
	triples, err := io.ReadAll(unzipped)
	check(t, err)
	var kept bytes.Buffer
	for line := range bytes.Lines(triples) {
		if !bytes.Contains(line, []byte(` ""^^<http://www.w3.org/2001/XMLSchema#date>`)) {
			kept.Write(line)
		}
	}
	return testbed.Serve(t, e, &kept).URL
}

func TestEveryEngineGivesTheSameInsights(t *testing.T) {
	t.Parallel()
	const large = 5 * testbed.VirtuosoRowCap
	for name, tt := range map[string]struct {
		load  loader
		flags []string
		facts int
		also  []testbed.Engine
	}{
		"demo":  {load: generated(gen.Demo(1)), also: []testbed.Engine{testbed.FusekiTDB2, testbed.RDF4J}},
		"nasa":  {load: nasa},
		"large": {generated(gen.Flat(gen.Shape{Facts: large, Dimensions: 2, Values: 5, Measures: 1}, 1)), []string{"--class", gen.FlatClass}, large, nil},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			var first *insight.Result
			testbed.EachOf(t, append(testbed.Engines(), tt.also...), func(t *testing.T, e testbed.Engine) {
				u, url := newUser(t), tt.load(t, e)
				r := u.analyze(url, tt.flags...)
				if len(r.Insights) == 0 {
					t.Fatal("there is no insight")
				}
				if set := r.FactSets[0]; set.Sampled || tt.facts > 0 && r.Insights[0].Facts != tt.facts {
					t.Errorf("%d facts of %+v were read", r.Insights[0].Facts, set)
				}
				if first == nil {
					first = r
				}
				sameInsights(t, first, r)
				if e != testbed.FusekiTDB2 {
					u.verifies(url)
					return
				}
				// It gives a query one second, so how many it answers depends on the machine.
				verdicts := decode[verification](t, u.try("verify", url, "--format", "json").stdout).Verdicts
				answered := slices.DeleteFunc(verdicts, func(v insight.Verdict) bool { return v.Outcome == insight.Unchecked })
				if len(answered) == 0 || slices.ContainsFunc(answered, func(v insight.Verdict) bool { return v.Outcome != insight.Agrees }) {
					t.Errorf("verify: %s", describeVerdicts(answered))
				}
			})
		})
	}
}

func TestWikibaseWithinWikidataBudgets(t *testing.T) {
	t.Parallel()
	const labelsOf = `SELECT * { ?entity <http://www.w3.org/2000/01/rdf-schema#label> ?label
		FILTER (STRENDS(STR(?entity), "/entity/%s") && LANG(?label) IN ("en", "mul")) }`
	bareID := regexp.MustCompile(`\b[PQ][0-9]+\b`)
	for name, load := range map[string]loader{"generated": generated(gen.Wikibase(1000, 1)), "people": shared("wikidata-people")} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			url := load(t, testbed.Fuseki)
			u, proxy := newUser(t), fault.Serve(t, url, fault.Plan{Wikidata: true})
			u.fails(exitUsage, "--class", "analyze", proxy.URL, "--max-triples", "10000")
			u.fails(exitUsage, `no class is called "hunam"`, "analyze", proxy.URL, "--class", "hunam")
			r := u.analyze(proxy.URL, "--class", "human", "--contact", "me@example.org")
			if !r.Wikibase || len(r.Insights) < 3 {
				t.Errorf("Wikibase: %v; insights: %q", r.Wikibase, titles(r))
			}
			for _, in := range r.Insights {
				for _, id := range bareID.FindAllString(in.Title+": "+in.Finding, -1) {
					if rows(t, url, fmt.Sprintf(labelsOf, id)) > 0 {
						t.Errorf("%s has a label, but not in %q: %q", id, in.Title, in.Finding)
					}
				}
			}
			log := proxy.Requests()
			contains(t, log[len(log)-1].Header.Get("User-Agent"), "me@example.org")
			u.verifies(proxy.URL)
			u.run("aggregate", proxy.URL, "--class", "Q5", "--by", "P27", "--offline")
			if proxy.Throttled() > 0 || proxy.Peak() > 1 {
				t.Errorf("%d requests were throttled, and %d ran at once", proxy.Throttled(), proxy.Peak())
			}
		})
	}
}
