package main

import (
	"database/sql"
	"io"
	"maps"
	"net/http"
	"net/http/httptest"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/spade/spade/internal/testbed"
)

// leavesAlone fails the test if a file has come, gone or changed by its end.
func (u *user) leavesAlone() {
	before := u.files(".")
	u.t.Cleanup(func() {
		if after := u.files("."); !maps.Equal(before, after) {
			u.t.Errorf("files changed; before: %v, after: %v", slices.Sorted(maps.Keys(before)), slices.Sorted(maps.Keys(after)))
		}
	})
}

// unasked returns the URL of a server that must get no request.
func unasked(t *testing.T) string {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		t.Error("a request was sent")
		w.WriteHeader(http.StatusForbidden)
	}))
	t.Cleanup(server.Close)
	return server.URL
}

func TestWrongUsageSendsAndWritesNothing(t *testing.T) {
	t.Parallel()
	u, url := newUser(t), unasked(t)
	u.write("notes.txt", "mine")
	u.leavesAlone()
	for line, want := range map[string]string{
		"analyse URL":                                              "did you mean analyze?",
		"URL":                                                      "a command must come before the endpoint",
		"help nothing":                                             `"nothing" is no command`,
		"completion nothing":                                       `"nothing" is no command`,
		"analyze":                                                  "an endpoint is needed",
		"sparql 1":                                                 "an endpoint is needed",
		"analyze URL URL":                                          "too many arguments",
		"analyze nowhere":                                          "not an HTTP URL",
		"analyze file:///data.nt":                                  "not an HTTP URL",
		"analyze URL --colour":                                     "unknown flag: --colour",
		"analyze URL -k ten":                                       "give a whole number",
		"analyze URL -k 0":                                         "-k must be from 1",
		"analyze URL --timeout 5":                                  "give a duration",
		"analyze URL --max-dims 5":                                 "--max-dims must be from 1 to 4",
		"analyze URL --min-support NaN":                            "--min-support must be from 0 to 1",
		"analyze URL --max-requests -1":                            "cannot be negative",
		"analyze URL --format xml":                                 "text, json, markdown, csv",
		"analyze URL --score best":                                 "surprise, variance",
		"analyze URL --lang en_GB":                                 "no language tag",
		"analyze URL --prefix ex":                                  "malformed",
		"analyze URL --prefix 1=x":                                 "malformed",
		"analyze URL --graph main":                                 "not an absolute IRI",
		"analyze URL --header Key":                                 "--header",
		"analyze URL --credentials none":                           "none",
		"analyze URL --ca-file notes.txt":                          "notes.txt",
		"analyze URL --refresh --offline":                          "drop one of them",
		"analyze URL --where ?x":                                   "?fact",
		"analyze URL --class <http://x/a":                          "class",
		"analyze URL --exclude size(x)":                            "no derivation",
		"analyze URL --html none/report.html":                      "no such folder",
		"analyze URL --html .":                                     "it is a folder",
		"analyze URL --vega-lite notes.txt/x":                      "notes.txt is a file",
		"analyze URL --cache c --html ./c":                         "overwrite the cache",
		"analyze URL --cache c --html c-wal":                       "overwrite the cache",
		"analyze URL --cache c --vega-lite c":                      "it is the cache",
		"sparql URL --out notes.txt":                               "is a file",
		"sparql URL first":                                         "no rank",
		"summary URL --kind odd":                                   "typed-weak",
		"summary URL --limit -1":                                   "--limit",
		"aggregate URL --by x":                                     "exactly one fact set",
		"aggregate URL --class C":                                  "--by",
		"aggregate URL --class C --by year(x":                      "--by",
		"aggregate URL --class C --by x --func sum":                "needs a --measure",
		"aggregate URL --class C --by x --measure y --func median": "count, sum, avg",
		"aggregate URL --class C --by x --html none/report.html":   "no such folder",
	} {
		u.fails(exitUsage, want, strings.Fields(strings.ReplaceAll(line, "URL", url))...)
	}
}

func TestNothingCached(t *testing.T) {
	t.Parallel()
	u, url := newUser(t), unasked(t)
	u.leavesAlone()
	for _, command := range []string{"sparql", "verify", "history", "diff"} {
		u.fails(exitFailed, "nothing is cached", command, url)
	}
	u.fails(exitFailed, "nothing is cached", "analyze", url, "--offline")
	u.fails(exitFailed, "nothing is cached", "summary", url, "--offline")
}

func TestNoEndpointThere(t *testing.T) {
	t.Parallel()
	page := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path != "/" {
			http.NotFound(w, r)
			return
		}
		_, _ = io.WriteString(w, "<!DOCTYPE html>\n<html><body>\n<h1>Welcome</h1></body></html>")
	}))
	defer page.Close()
	gone := httptest.NewServer(nil)
	gone.Close()
	u := newUser(t)
	u.leavesAlone()
	for _, command := range []string{"analyze", "summary"} {
		u.fails(exitFailed, "web page", command, page.URL)
		u.fails(exitFailed, "404", command, page.URL+"/sparql")
		u.fails(exitFailed, "refused", command, gone.URL)
	}
}

func TestEmptyGraph(t *testing.T) {
	t.Parallel()
	data, u := testbed.Serve(t, testbed.Oxigraph, strings.NewReader("")), newUser(t)
	u.leavesAlone()
	u.fails(exitFailed, "is empty", "analyze", data.URL)
}

func TestUnknownNames(t *testing.T) {
	s := newSite(t)
	s.fails(exitUsage, "did you mean <"+cafeClass+">", "analyze", s.URL, "--class", cafeTerms+"Caffe") // asks the endpoint
	s.fails(exitUsage, "did you mean <"+cafeClass+">", "analyze", s.URL, "--class", "Caffe")
	s.fails(exitUsage, "did you mean <"+cafeClass+">", "analyze", s.URL, "--class", cafeTerms+"Caffe", "--offline")
	s.fails(exitUsage, cafeTerms+"seats", "analyze", s.URL, "--with", "seets")
	s.fails(exitUsage, cafeTerms+"seats", "aggregate", s.URL, "--class", "Cafe", "--by", cafeTerms+"seets")
	s.fails(exitUsage, "prefix", "analyze", s.URL, "--class", "nope:Thing")

	s.update(`INSERT DATA { <http://x/1> a <http://x/Cafe> }`)
	s.run("summary", s.URL, "--refresh")
	s.fails(exitUsage, "ambiguous", "analyze", s.URL, "--class", "Cafe")
}

func TestFileThatIsNotThisCache(t *testing.T) {
	s := newSite(t)
	execute := func(name, statement string) {
		db, err := sql.Open("sqlite3", s.path(name))
		check(t, err)
		defer db.Close()
		_, err = db.Exec(statement)
		check(t, err)
	}
	s.analyze(s.data.URL, "--cache", "other.db")
	s.analyze(s.URL, "--cache", "newer.db")
	s.write("cut.db", s.read("newer.db")[:5000])
	execute("newer.db", "PRAGMA user_version = 2")
	execute("accounts.db", "CREATE TABLE account (name)")
	s.write("notes.txt", strings.Repeat("Not a database.\n", 100))
	check(t, os.Mkdir(s.path("folder"), 0o777))
	s.leavesAlone()

	for name, want := range map[string]string{
		"notes.txt": "not a Spade cache", "accounts.db": "not a Spade cache", "folder": "not a Spade cache",
		"other.db": "another endpoint", "newer.db": "newer Spade", "cut.db": "damaged",
	} {
		s.fails(exitFailed, want, "analyze", s.URL, "--cache", name)
		s.fails(exitFailed, want, "analyze", s.URL, "--cache", name, "--refresh")
		s.fails(exitFailed, want, "sparql", s.URL, "--cache", name)
	}
}

func TestOutputNeverReplacesACache(t *testing.T) {
	s := newSite(t)
	s.analyze(s.URL)
	names := slices.Sorted(maps.Keys(s.files(".")))
	cache := names[0] // in the default place
	check(t, os.Symlink(cache, s.path("link.html")))
	s.leavesAlone()
	for _, name := range append(names, "link.html", cache+"-wal") {
		s.fails(exitUsage, "overwrite the cache", "analyze", s.URL, "--html", name)
		s.fails(exitUsage, "overwrite the cache", "watch", s.URL, "--once", "--feed", name)
	}
	s.fails(exitUsage, "it is the cache", "sparql", s.URL, "--out", cache)
	s.fails(exitUsage, "another endpoint's cache", "analyze", s.data.URL, "--html", cache)
}
