package endpoint

import (
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"strings"
	"sync/atomic"
	"testing"
)

// The public URL names the cache file, so one that worked must not change.
func TestPastedAddresses(t *testing.T) {
	for text, want := range map[string]string{
		"localhost:3030/ds":                             "http://localhost:3030/ds",
		"LOCALHOST/sparql":                              "http://localhost/sparql",
		"fuseki:3030/ds":                                "http://fuseki:3030/ds",
		"[::1]:7878/query":                              "http://[::1]:7878/query",
		"192.0.2.1/sparql":                              "http://192.0.2.1/sparql",
		"x.example:8890/sparql":                         "http://x.example:8890/sparql",
		"x.example:443/sparql":                          "https://x.example:443/sparql",
		"me:pw@x.example/sparql?key=1":                  "https://x.example/sparql",
		"x.example/sparql?graph=http://x/a.ttl":         "https://x.example/sparql?graph=http%3A%2F%2Fx%2Fa.ttl",
		"localhost:3030/#/dataset/ds/query?query=ASK":   "http://localhost:3030/ds/sparql",
		"https://x.example/fuseki/#/dataset/a%20b/edit": "https://x.example/fuseki/a%20b/sparql",
		"<http://x.example/ds>":                         "http://x.example/ds",
		"http://x.example/ds/":                          "http://x.example/ds/",
		"http://x.example/ds/sparql#/dataset/other":     "http://x.example/ds/sparql",
		"http://x.example/data.rdf":                     "http://x.example/data.rdf",
	} {
		if a, err := parseAddress(text); err != nil || a.public != want {
			t.Errorf("%s: got %s, %v; want %s", text, a.public, err, want)
		}
	}
}

func TestAddressesThatAreRefused(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, name := range []string{"dump", "job.toml"} {
		if err := os.WriteFile(name, nil, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for text, want := range map[string]string{
		"data.ttl":                    "--file data.ttl /data`, then query http://localhost:3030/data",
		"../dumps/DATA.NT.GZ":         "--file ../dumps/DATA.NT.GZ /data",
		"file:///srv/data.nt":         "--file /srv/data.nt /data",
		"Bo's data.nt.xz":             `unpack it, serve it with ` + "`" + `fuseki-server --localhost --file 'Bo'\''s data.nt' /data`,
		"dump":                        "--file dump /data",
		"job.toml":                    "job.toml is a file",
		"table.csv":                   "give one such as",
		"nowhere":                     "give one such as",
		"ftp://me:secret@x/a.ttl":     "give one such as",
		"me:secret@x.example:3030/ds": "start it with https://",
	} {
		if _, err := New(text, Options{}); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "secret") {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}

func FuzzAddress(f *testing.F) {
	f.Add("localhost:3030/#/dataset/ds/query")
	f.Add("https://x.example/rdf4j-workbench/repositories/a/query/?repositoryId=//y.example")
	f.Fuzz(func(t *testing.T, text string) {
		a, err := parseAddress(text)
		if err != nil {
			return
		}
		for _, path := range candidatePaths(a.url) {
			place := a.at(path)
			if u, err := url.Parse(place.String()); err == nil && !sameOrigin(u, a.url) {
				t.Errorf("%q leads to %s", text, u)
			}
		}
	})
}

func diagnosis(t *testing.T, c *Client) string {
	t.Helper()
	_, err := c.Select(t.Context(), anyQuery, "s")
	if err == nil {
		t.Fatalf("%s answered", c.URL())
	}
	return c.Diagnose(t.Context(), fmt.Errorf("could not read the graph: %w", err)).Error()
}

func TestTheRightAddressIsSuggested(t *testing.T) {
	const (
		yes          = `{"head":{},"boolean":true}`
		repositories = `{"head":{"vars":["id"]},"results":{"bindings":[{"id":{"value":"b"}},{"id":{"value":"SYSTEM"}},{"id":{"value":"a"}}]}}`
		datasets     = `{"datasets":[{"ds.name":"/ds","ds.services":[{"srv.type":"update","srv.endpoints":["update"]},{"srv.type":"query","srv.endpoints":["","sparql","query"]}]}]}`
	)
	for _, c := range []struct{ engine, given, path, reply, want string }{
		{"Fuseki", "/", "/$/server", datasets, "use HOST/ds/sparql instead"},
		{"Fuseki", "/", "/ds/sparql", yes, ""},
		{"Fuseki", "/typo/sparql", "/$/server", datasets, "use HOST/ds/sparql instead"},
		{"Fuseki", "/fuseki/", "/fuseki/$/server", datasets, "use HOST/fuseki/ds/sparql instead"},
		{"Virtuoso", "/conductor/", "/sparql", yes, ""},
		{"Virtuoso", "/fct/facet.vsp?cmd=load", "/sparql", yes, ""},
		{"Blazegraph", "/", "/bigdata/sparql", yes, ""},
		{"Blazegraph", "/blazegraph/#query", "/blazegraph/sparql", yes, ""},
		{"Blazegraph", "/blazegraph/namespace/kb", "/blazegraph/namespace/kb/sparql", yes, ""},
		{"RDF4J", "/rdf4j-workbench/repositories/a/query", "/rdf4j-server/repositories/a", yes, ""},
		{"RDF4J", "/rdf4j-server/repositories/a/statements", "/rdf4j-server/repositories/a", yes, ""},
		{"RDF4J", "/rdf4j-workbench/", "/rdf4j-server/repositories", repositories, "HOST/rdf4j-server/repositories/a, HOST/rdf4j-server/repositories/b"},
		{"GraphDB", "/sparql?repositoryId=a", "/repositories/a", yes, ""},
		{"GraphDB", "/sparql", "/repositories", repositories, "datasets: HOST/repositories/a, HOST/repositories/b"},
		{"QLever", "/olympics/Ab3xYz", "/api/olympics", yes, ""},
		{"a gateway", "/sparql/?key=secret", "/sparql", yes, ""},
	} {
		host := serve(t, func(w http.ResponseWriter, r *http.Request) {
			if r.Method != http.MethodGet {
				t.Errorf("%s %s", r.Method, r.URL)
			}
			if r.URL.Path == c.path {
				fmt.Fprint(w, c.reply)
			} else {
				fmt.Fprint(w, "<!DOCTYPE html><html><body>Welcome")
			}
		})
		if c.want == "" {
			c.want = "use HOST" + c.path + " instead"
		}
		client := connect(t, host+c.given, Options{})
		if got := strings.ReplaceAll(diagnosis(t, client), host, "HOST"); !strings.HasSuffix(got, c.want) || !strings.HasPrefix(got, "HOST") {
			t.Errorf("%s at %s: got %q, want %q", c.engine, c.given, got, c.want)
		}
		if client.Requests() > 2+maxCandidates { // the given address is asked with two forms of Accept
			t.Errorf("%s at %s: %d requests", c.engine, c.given, client.Requests())
		}
	}
}

func TestSearchKnowsItsBounds(t *testing.T) {
	elsewhere := serve(t, func(http.ResponseWriter, *http.Request) { t.Error("the search left the host") })
	for name, c := range map[string]struct {
		given, others http.HandlerFunc
		options       Options
		looks         int64
		want          string
	}{
		"redirects":   {replying(404, ""), replying(302, "", "Location", elsewhere), Options{}, maxCandidates, "check the URL"},
		"MaxRequests": {replying(404, ""), replying(404, ""), Options{MaxRequests: 3}, 2, "check the URL"},
		"throttled":   {replying(404, ""), replying(429, ""), Options{}, 1, "check the URL"},
		"401":         {replying(401, ""), answering, Options{}, 0, "Options.Credentials"},
		"403":         {replying(403, ""), answering, Options{}, 0, "first try HOST/ds/sparql"},
		"504":         {replying(504, ""), answering, Options{}, 0, "check that the server is working"},
	} {
		var looks atomic.Int64
		host := serve(t, func(w http.ResponseWriter, r *http.Request) {
			if r.URL.Path == "/ds/update" {
				c.given(w, r)
				return
			}
			looks.Add(1)
			c.others(w, r)
		})
		got := strings.ReplaceAll(diagnosis(t, connect(t, host+"/ds/update", c.options)), host, "HOST")
		if !strings.Contains(got, c.want) || looks.Load() != c.looks {
			t.Errorf("%s: got %q after %d looks, want %q after %d", name, got, looks.Load(), c.want, c.looks)
		}
	}
}

func TestEndpointThatRejectsOneQueryIsTheRightAddress(t *testing.T) {
	c := connect(t, serve(t, func(w http.ResponseWriter, r *http.Request) {
		if r.FormValue("query") == anyQuery {
			w.WriteHeader(http.StatusBadRequest)
		}
		fmt.Fprint(w, `{"boolean":true}`)
	}), Options{})
	if got := diagnosis(t, c); !strings.Contains(got, "rejected a query") {
		t.Error(got)
	}
}

func TestPlainHTTPToATLSPort(t *testing.T) {
	server := httptest.NewUnstartedServer(answering)
	server.Config.ErrorLog = log.New(io.Discard, "", 0)
	server.StartTLS()
	defer server.Close()
	_ = mustFail(t, connect(t, server.Listener.Addr().String(), Options{}), Unreachable, "write https://")
}

// The errors are made up, so that no name is looked up.
func TestConnectionAdvice(t *testing.T) {
	unknownHost := &net.OpError{Op: "dial", Err: &net.DNSError{Err: "no such host", Name: "x.example", IsNotFound: true}}
	c := connect(t, "x.example/sparql", Options{})
	for want, err := range map[string]error{
		"spelling of the host name": unknownHost,
		"it is the proxy":           &net.OpError{Op: "proxyconnect", Err: unknownHost},
		"host and the port":         &net.OpError{Op: "dial", Err: os.ErrDeadlineExceeded},
		"renew the certificate":     &tls.CertificateVerificationError{Err: x509.CertificateInvalidError{Reason: x509.Expired}},
		"its certificate lists":     &tls.CertificateVerificationError{Err: x509.HostnameError{Certificate: new(x509.Certificate)}},
		"https:// was assumed":      &net.OpError{Op: "dial", Err: os.ErrClosed},
	} {
		if got := c.Diagnose(t.Context(), c.connectionError(err)); !strings.Contains(got.Error(), want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
