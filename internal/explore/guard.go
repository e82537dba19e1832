package explore

import (
	"crypto/rand"
	"crypto/subtle"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"os"
	"strings"
)

// The charts place their marks by style attributes. Nothing else is inline, and
// nothing comes from elsewhere.
const contentPolicy = "default-src 'none'; script-src 'self'; style-src 'self'; style-src-attr 'unsafe-inline'; " +
	"img-src 'self' data:; connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"

// A guard refuses requests from other sites. Off loopback it also demands a token.
type guard struct {
	host, port string
	// token and machine, this machine's host name, are empty on loopback.
	token, machine string
}

func newGuard(listening net.Addr) guard {
	var g guard
	g.host, g.port, _ = net.SplitHostPort(listening.String())
	ip, _ := netip.ParseAddr(g.host)
	if ip.IsLoopback() {
		return g
	}
	if ip.IsUnspecified() {
		g.host = "localhost"
	}
	g.token = rand.Text()
	g.machine, _ = os.Hostname() // without it, addresses still work
	return g
}

// address returns the URL to open.
func (g guard) address() string {
	u := url.URL{Scheme: "http", Host: net.JoinHostPort(g.host, g.port), Path: "/"}
	if g.token != "" {
		u.RawQuery = "token=" + g.token
	}
	return u.String()
}

func (g guard) protect(next http.Handler) http.Handler {
	next = http.NewCrossOriginProtection().Handler(next)
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		h := w.Header()
		h.Set("Content-Security-Policy", contentPolicy)
		h.Set("X-Content-Type-Options", "nosniff")
		h.Set("Cross-Origin-Resource-Policy", "same-origin")
		h.Set("X-DNS-Prefetch-Control", "off")
		h.Set("Referrer-Policy", "same-origin") // with none, our own forms would send no Origin
		h.Set("Cache-Control", "no-store")
		switch query := r.URL.Query(); {
		case !g.isOwn(r.Host):
			http.Error(w, "The explorer does not answer to that host name. Open the address that spade explore printed.", http.StatusForbidden)
		case isEmbedded(r):
			http.Error(w, "The explorer does not answer other sites.", http.StatusForbidden)
		case g.token == "" || g.hasCookie(r) && !query.Has("token"):
			next.ServeHTTP(w, r)
		case g.isToken(query.Get("token")):
			// Swap the token for a cookie, so that it stays out of bookmarks.
			http.SetCookie(w, &http.Cookie{Name: g.cookie(), Value: g.token, Path: "/", HttpOnly: true, SameSite: http.SameSiteLaxMode})
			http.Redirect(w, r, "/", http.StatusSeeOther)
		default:
			http.Error(w, "The explorer needs its token. Open the address that spade explore printed.", http.StatusUnauthorized)
		}
	})
}

// isOwn reports whether host names this machine, which defeats DNS rebinding. It allows any
// port, since a tunnel changes that.
func (g guard) isOwn(host string) bool {
	name := strings.ToLower((&url.URL{Host: host}).Hostname())
	if ip, err := netip.ParseAddr(name); err == nil {
		return ip.IsLoopback() || g.token != ""
	}
	return name == "localhost" || g.machine != "" && (strings.EqualFold(name, g.machine) || strings.EqualFold(name, g.machine+".local"))
}

// isEmbedded reports whether another site's page made the request, other than by a followed
// link. That page could not read the answer, but it could cause costly work.
func isEmbedded(r *http.Request) bool {
	site := r.Header.Get("Sec-Fetch-Site")
	return (site == "cross-site" || site == "same-site") && r.Header.Get("Sec-Fetch-Dest") != "document"
}

// cookie has the port in its name, since a browser shares cookies between ports.
func (g guard) cookie() string { return "spade-" + g.port }

func (g guard) hasCookie(r *http.Request) bool {
	c, err := r.Cookie(g.cookie())
	return err == nil && g.isToken(c.Value)
}

func (g guard) isToken(text string) bool {
	return subtle.ConstantTimeCompare([]byte(text), []byte(g.token)) == 1
}
