package endpoint

import (
	"errors"
	"fmt"
	"net/netip"
	"net/url"
	"os"
	"regexp"
	"strings"

	"github.com/spade/spade/internal/human"
)

var errNotURL = errors.New("the endpoint is not an HTTP URL: give one such as http://localhost:3030/data/sparql, or the name wikidata or dbpedia")

var (
	// hostFirst matches the start of a URL that lacks its scheme. A single word
	// is more likely a typo than a host, unless it has a port.
	hostFirst = regexp.MustCompile(`(?i)^([^/@]*@)?(localhost|[\pL\d-]+(\.[\pL\d-]+)+|([\w.-]+|\[[\da-f:.]+\]):\d+)([/?#]|$)`)
	// fusekiPage matches the fragment of a dataset's pages in Fuseki's interface.
	fusekiPage = regexp.MustCompile(`^/dataset/([^/?]+)`)

	rdfFile = regexp.MustCompile(`(?i)\.(ttl|nt|nq|trig|n3|rdf|rdfs|owl|xml|jsonld|trix)(\.(gz|bz2|xz|zst|zip))?$`)
	// otherFile would pass for a host's name.
	otherFile  = regexp.MustCompile(`(?i)^[^/]*\.(csv|tsv|json|txt|xlsx?|hdt|db|sqlite|gz|bz2)$`)
	packedFile = regexp.MustCompile(`(?i)\.(xz|zst|zip)$`) // Fuseki unpacks only gzip and bzip2
	shellSafe  = regexp.MustCompile(`^[\pL\d_./:\\~-]+$`)
)

// readURL reads a URL as it is typed, or copied from a browser.
func readURL(text string) (u *url.URL, schemeless bool, err error) {
	if strings.HasPrefix(text, "<") { // as Turtle and SERVICE have it
		text = strings.TrimSuffix(text[1:], ">")
	}
	if name, ok := fileName(text); ok {
		name = human.Line(name)
		return nil, false, fmt.Errorf("%s is a file, not an HTTP URL: %s", name, serveAdvice(name))
	}
	if schemeless = hostFirst.MatchString(text) && !otherFile.MatchString(text); schemeless {
		text = "https://" + text
	}
	if u, err = url.Parse(text); err != nil || !isHTTP(u) {
		return nil, false, errNotURL
	}
	if schemeless && !likelyTLS(u) {
		u.Scheme = "http"
	}
	// The server never sees a fragment, so the dataset must move to the path.
	if page := fusekiPage.FindStringSubmatch(u.Fragment); page != nil {
		if folder := strings.TrimSuffix(u.Path, "index.html"); folder == "" || strings.HasSuffix(folder, "/") {
			u.Path, u.RawPath = strings.TrimSuffix(folder, "/")+"/"+page[1]+"/sparql", ""
		}
	}
	return u, schemeless, nil
}

// likelyTLS tells a public service from an engine on a port of its own.
func likelyTLS(u *url.URL) bool {
	if u.Port() != "" {
		return u.Port() == "443" || u.Port() == "8443"
	}
	_, err := netip.ParseAddr(u.Hostname())
	return err != nil && !isLoopback(u)
}

func isLoopback(u *url.URL) bool {
	ip, _ := netip.ParseAddr(u.Hostname())
	return ip.IsLoopback() || strings.EqualFold(u.Hostname(), "localhost")
}

// fileName returns the file that text names, if it names one.
func fileName(text string) (string, bool) {
	if name, ok := strings.CutPrefix(text, "file://"); ok {
		return name, true
	}
	if info, err := os.Stat(text); err == nil && info.Mode().IsRegular() {
		return text, true
	}
	// "data.ttl" could be a host, but "example.org/data.ttl" starts with one.
	remote := strings.Contains(text, "://") || strings.Contains(text, "@") || hostFirst.MatchString(text) && strings.Contains(text, "/")
	return text, rdfFile.MatchString(text) && !remote
}

// serveAdvice gives the commands that make an endpoint of a file.
func serveAdvice(name string) string {
	first := ""
	if packedFile.MatchString(name) {
		first, name = "unpack it, ", packedFile.ReplaceAllString(name, "")
	}
	if !shellSafe.MatchString(name) {
		name = "'" + strings.ReplaceAll(name, "'", `'\''`) + "'"
	}
	return first + "serve it with `fuseki-server --localhost --file " + name + " /data`, then query http://localhost:3030/data"
}
