package endpoint

import (
	"cmp"
	"errors"
	"maps"
	"net/http"
	"net/url"
	"regexp"
	"strings"
)

const graphParameter = "default-graph-uri"

var wellKnown = map[string]string{
	"wikidata": wikidataURL,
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
	schemeless  bool     // the scheme is a guess
}

// parseAddress never quotes its input, which may hold a password.
func parseAddress(nameOrURL string) (address, error) {
	nameOrURL = strings.TrimSpace(nameOrURL)
	u, schemeless, err := readURL(cmp.Or(wellKnown[strings.ToLower(nameOrURL)], nameOrURL))
	if err != nil {
		return address{}, err
	}
	parameters, err := url.ParseQuery(u.RawQuery)
	if err != nil {
		return address{}, errors.New("the endpoint's URL has malformed parameters: percent-encode % and ; in them")
	}
	a := address{url: u, schemeless: schemeless}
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
		}
	}
	a.public = withoutSecrets(*u)
	return a, nil
}

func withoutSecrets(u url.URL) string {
	parameters := u.Query()
	maps.DeleteFunc(parameters, func(name string, _ []string) bool { return secretParameter.MatchString(name) })
	u.RawQuery = parameters.Encode()
	return u.String()
}

// at returns the address with another path. Of its parameters it keeps the keys
// and the graphs; the others belong to the page that it was copied from.
func (a address) at(path string) url.URL {
	u, parameters := *a.url, a.url.Query()
	maps.DeleteFunc(parameters, func(name string, _ []string) bool {
		return name != graphParameter && !secretParameter.MatchString(name)
	})
	u.Path, u.RawPath, u.RawQuery = path, "", parameters.Encode()
	return u
}

// checkScheme refuses to send secrets unencrypted over a network if the scheme is a guess.
func (a address) checkScheme(private http.Header) error {
	if a.schemeless && a.url.Scheme == "http" && !isLoopback(a.url) && len(private)+len(a.keys) > 0 {
		return errors.New("the endpoint's URL lacks its scheme, and credentials are given: start it with https://, or with http:// to send them unencrypted")
	}
	return nil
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

// redacted returns u without the parts that may hold a secret.
func redacted(u *url.URL) string {
	return (&url.URL{Scheme: u.Scheme, Host: u.Host, Path: u.Path}).String()
}
