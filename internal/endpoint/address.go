package endpoint

import (
	"cmp"
	"errors"
	"net/url"
	"regexp"
	"strings"
)

const graphParameter = "default-graph-uri"

var wellKnown = map[string]string{
	"wikidata": "https://query.wikidata.org/sparql",
	"dbpedia":  "https://dbpedia.org/sparql",
}

// secretParameter matches the names under which services take keys in a URL.
var secretParameter = regexp.MustCompile(`(?i)key|token|secret|pass|pwd|auth|sig|credential`)

// An address is an endpoint's URL with its secrets set apart.
type address struct {
	url         *url.URL // without user and password
	public      string   // without secret parameters either
	credentials Credentials
	keys        []string // the values of the secret parameters
}

// parseAddress never quotes its input, which may hold a password.
func parseAddress(nameOrURL string) (address, error) {
	nameOrURL = strings.TrimSpace(nameOrURL)
	u, err := url.Parse(cmp.Or(wellKnown[strings.ToLower(nameOrURL)], nameOrURL))
	if err != nil || !isHTTP(u) {
		return address{}, errors.New("the endpoint is not an HTTP URL: give one such as http://localhost:3030/data/sparql, or the name wikidata or dbpedia")
	}
	parameters, err := url.ParseQuery(u.RawQuery)
	if err != nil {
		return address{}, errors.New("the endpoint's URL has malformed parameters: percent-encode % and ; in them")
	}
	a := address{url: u}
	if u.User != nil {
		a.credentials.User = u.User.Username()
		a.credentials.Password, _ = u.User.Password()
	}
	parameters.Del("query") // left over when the URL was copied from a browser
	u.User, u.Fragment, u.ForceQuery = nil, "", false
	u.Host, u.RawQuery = strings.ToLower(u.Host), parameters.Encode()

	for name, values := range parameters {
		if secretParameter.MatchString(name) {
			a.keys = append(a.keys, values...)
			parameters.Del(name)
		}
	}
	public := *u
	public.RawQuery = parameters.Encode()
	a.public = public.String()
	return a, nil
}

func (a address) isWikidata() bool {
	return strings.HasSuffix("."+strings.TrimSuffix(a.url.Hostname(), "."), ".wikidata.org")
}

func isHTTP(u *url.URL) bool {
	return (u.Scheme == "http" || u.Scheme == "https") && u.Hostname() != ""
}

func sameOrigin(a, b *url.URL) bool {
	return a.Scheme == b.Scheme && strings.EqualFold(a.Hostname(), b.Hostname()) && port(a) == port(b)
}

func port(u *url.URL) string {
	if u.Scheme == "https" {
		return cmp.Or(u.Port(), "443")
	}
	return cmp.Or(u.Port(), "80")
}

// bare returns u without the parts that may hold a secret.
func bare(u *url.URL) string {
	return (&url.URL{Scheme: u.Scheme, Host: u.Host, Path: u.Path}).String()
}
