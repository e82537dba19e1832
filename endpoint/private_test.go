package endpoint

import (
	"encoding/pem"
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func writeFile(t *testing.T, content string) string {
	path := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestRequestCarriesWhatWasGiven(t *testing.T) {
	address := serve(t, func(w http.ResponseWriter, r *http.Request) {
		_ = r.ParseForm()
		got := fmt.Sprint(r.Header["Authorization"], r.Header["X-Key"], r.Form[graphParameter], r.Form["infer"], r.UserAgent())
		if want := "[Bearer t] [k] [a:g a:h] [false]Spade/1 (RDF aggregate explorer; me@example.org)"; got != want {
			t.Errorf("got %s, want %s", got, want)
		}
		answering(w, r)
	})
	header := http.Header{"x-key": {"k"}}
	c := connect(t, address+"?infer=false&default-graph-uri=a:old", Options{
		Contact: "me@example.org", Credentials: Credentials{Token: "t"}, Header: header, Graphs: []string{"a:g", "a:h"},
	})
	mustAnswer(t, c, anyQuery)
	mustAnswer(t, c, longQuery)
}

func TestEchoedSecretsAreHidden(t *testing.T) {
	address := serve(t, func(w http.ResponseWriter, r *http.Request) {
		user, password, _ := r.BasicAuth()
		http.Error(w, fmt.Sprint(user, " ", password, r.Header["Authorization"], r.Header["X-Key"], r.URL.Query()["apikey"]), http.StatusUnauthorized)
	})
	options := Options{Header: http.Header{"X-Key": {"secret-2"}}}
	c := connect(t, strings.Replace(address, "//", "//ann:secret%401@", 1)+"?apikey=secret-3", options)
	_ = mustFail(t, c, Unauthorized, "HTTP 401: ann [hidden][[hidden]] [[hidden]] [[hidden]])")
	options.Credentials.Password = "secret-4"
	if shown := fmt.Sprintf("%s %+v %#[2]v", c.URL(), options.Credentials); strings.Contains(shown, "secret") {
		t.Errorf("shown: %s", shown)
	}
}

func TestRedirects(t *testing.T) {
	options := Options{Credentials: Credentials{Token: "secret"}, Header: http.Header{"X-Key": {"secret"}}}
	for _, status := range []int{301, 302, 303, 307, 308} {
		target := func(wantSecrets int) http.HandlerFunc {
			return func(w http.ResponseWriter, r *http.Request) {
				if n := strings.Count(fmt.Sprint(r.Header, r.URL), "secret"); n != wantSecrets || !strings.HasPrefix(r.FormValue("query"), anyQuery) {
					t.Errorf("status %d: %d secrets and the query %.20q arrived", status, n, r.FormValue("query"))
				}
				answering(w, r)
			}
		}
		mux := http.NewServeMux()
		mux.Handle("/near", replying(status, "", "Location", "/here"))
		mux.Handle("/far", replying(status, "", "Location", serve(t, target(0))))
		mux.Handle("/here", target(2))
		home := serve(t, mux.ServeHTTP)
		for _, path := range []string{"/near", "/far?token=secret"} {
			c := connect(t, home+path, options)
			mustAnswer(t, c, longQuery)
			mustAnswer(t, c, anyQuery)
			if moved := status == 301 || status == 308; moved != (c.Requests() == 3) {
				t.Errorf("status %d: sent %d requests", status, c.Requests())
			}
		}
	}
	elsewhere := serve(t, replying(401, ""))
	_ = mustFail(t, connect(t, serve(t, replying(302, "", "Location", elsewhere)), options), Unauthorized, "redirects to "+elsewhere)
}

func TestTLS(t *testing.T) {
	server := httptest.NewUnstartedServer(answering)
	server.Config.ErrorLog = log.New(t.Output(), "", 0)
	server.StartTLS()
	defer server.Close()
	_ = mustFail(t, connect(t, server.URL, Options{}), Unreachable, "Options.CAFile")
	ca := pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: server.Certificate().Raw})
	mustAnswer(t, connect(t, server.URL, Options{CAFile: writeFile(t, string(ca))}), anyQuery)

	plain := strings.Replace(serve(t, answering), "http:", "https:", 1)
	_ = mustFail(t, connect(t, plain, Options{}), Unreachable, "try http://")
}

func TestProxy(t *testing.T) {
	behind := serve(t, replying(404, ""))
	proxy := serve(t, func(w http.ResponseWriter, r *http.Request) {
		if !strings.HasPrefix(r.RequestURI, behind) || r.Header.Get("Proxy-Authorization") == "" {
			w.WriteHeader(http.StatusProxyAuthRequired)
		}
		fmt.Fprint(w, oneRow)
	})
	mustAnswer(t, connect(t, behind, Options{Proxy: strings.Replace(proxy, "//", "//u:p@", 1)}), anyQuery)
	_ = mustFail(t, connect(t, behind, Options{Proxy: proxy}), Unauthorized, "proxy")
}
