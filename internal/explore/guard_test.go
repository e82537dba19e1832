package explore

import (
	"net"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"
)

// guarded serves an empty page on loopback, behind the guard for some other address.
// It returns a function that sends a request with some headers, given as pairs.
func guarded(t *testing.T, as string) (guard, func(method, path string, headers ...string) *http.Response) {
	g := newGuard(&net.TCPAddr{IP: net.ParseIP(as), Port: 7723})
	server := httptest.NewServer(g.protect(http.HandlerFunc(func(http.ResponseWriter, *http.Request) {})))
	t.Cleanup(server.Close)
	return g, func(method, path string, headers ...string) *http.Response {
		r, err := http.NewRequest(method, server.URL+path, nil)
		if err != nil {
			t.Fatal(err)
		}
		for i := 0; i < len(headers); i += 2 {
			if r.Header.Set(headers[i], headers[i+1]); headers[i] == "Host" {
				r.Host = headers[i+1]
			}
		}
		reply, err := server.Client().Transport.RoundTrip(r)
		if err != nil {
			t.Fatal(err)
		}
		reply.Body.Close()
		return reply
	}
}

//nolint:bodyclose // guarded closes it
func TestGuard_OnLoopback(t *testing.T) {
	g, send := guarded(t, "127.0.0.1")
	if got := g.address(); got != "http://127.0.0.1:7723/" {
		t.Errorf("the address is %s", got)
	}
	for _, tt := range []struct {
		status  int
		method  string
		headers []string
	}{
		{200, "GET", nil},
		{200, "GET", []string{"Host", "LOCALHOST:9000"}},
		{200, "GET", []string{"Host", "[::1]:7723"}},
		{403, "GET", []string{"Host", "other.example:7723"}},
		{403, "GET", []string{"Host", "localhost.other.example"}},
		{403, "GET", []string{"Host", "192.0.2.1"}},
		{200, "GET", []string{"Sec-Fetch-Site", "cross-site", "Sec-Fetch-Dest", "document"}},
		{403, "GET", []string{"Sec-Fetch-Site", "cross-site", "Sec-Fetch-Dest", "image"}},
		{403, "GET", []string{"Sec-Fetch-Site", "same-site", "Sec-Fetch-Dest", "iframe"}},
		{200, "POST", []string{"Host", "localhost:7723", "Origin", "http://localhost:7723"}},
		{403, "POST", []string{"Host", "localhost:7723", "Origin", "http://localhost:8000"}},
		{403, "POST", []string{"Origin", "http://other.example"}},
		{403, "POST", []string{"Origin", "null"}},
		{403, "POST", []string{"Sec-Fetch-Site", "cross-site", "Sec-Fetch-Dest", "document"}},
	} {
		reply := send(tt.method, "/", tt.headers...)
		if reply.StatusCode != tt.status || !strings.HasPrefix(reply.Header.Get("Content-Security-Policy"), "default-src 'none'") {
			t.Errorf("%s with %q: got %s, want %d under a policy", tt.method, tt.headers, reply.Status, tt.status)
		}
	}
}

//nolint:bodyclose // guarded closes it
func TestGuard_NeedsATokenOffLoopback(t *testing.T) {
	for _, address := range []string{"0.0.0.0", "::", "192.0.2.1"} {
		g, send := guarded(t, address)
		opened, err := url.Parse(g.address())
		if err != nil || len(opened.Query().Get("token")) < 20 {
			t.Fatalf("the address %s has no token: %v", g.address(), err)
		}
		first := send("GET", opened.RequestURI())
		cookies := first.Cookies()
		if first.Header.Get("Location") != "/" || len(cookies) != 1 || !cookies[0].HttpOnly {
			t.Fatalf("the token got %s and %v", first.Status, cookies)
		}
		cookie := cookies[0].Name + "=" + cookies[0].Value
		for _, tt := range []struct {
			status       int
			method, path string
			headers      []string
		}{
			{200, "GET", "/facts", []string{"Cookie", cookie, "Host", "192.0.2.1:7723"}},
			{401, "GET", "/", nil},
			{401, "GET", "/?token=", nil},
			{401, "GET", "/?token=wrong", nil},
			{401, "POST", "/stop", []string{"Cookie", cookie + "x"}},
			{403, "GET", "/", []string{"Cookie", cookie, "Host", "other.example"}},
			{403, "POST", "/stop", []string{"Cookie", cookie, "Origin", "http://other.example"}},
		} {
			if got := send(tt.method, tt.path, tt.headers...).StatusCode; got != tt.status {
				t.Errorf("on %s, %s %s with %q: got %d, want %d", address, tt.method, tt.path, tt.headers, got, tt.status)
			}
		}
	}
}
