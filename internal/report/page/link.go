package page

import (
	"net/url"
	"strings"

	"github.com/spade/spade/internal/wikibase"
	"github.com/spade/spade/rdf"
)

// An editor is a public query editor, with a link that opens one query in it.
// The query travels in the fragment, which a browser does not send.
type editor struct{ Name, URL string }

// maxLink drops the link of a very long query, which would be in the page twice.
const maxLink = 16_000

// newEditor returns nil if there is no query or no web endpoint to link to.
func newEditor(endpoint, query string) *editor {
	u := webURL(endpoint)
	if u == nil || query == "" {
		return nil
	}
	e := editor{"YASGUI", "https://yasgui.triply.cc/#query=" + escapeComponent(query) + "&endpoint=" + escapeComponent(endpoint)}
	// Other Wikibases keep their editors at no fixed place.
	if host := u.Hostname(); wikibase.IsQueryService(host) {
		e = editor{"the Wikidata Query Service", "https://" + host + "/#" + escapeComponent(query)}
	}
	if len(e.URL) > maxLink {
		return nil
	}
	return &e
}

// escapeComponent escapes s for JavaScript's decodeURIComponent, which reads + as a plus sign.
func escapeComponent(s string) string { return strings.ReplaceAll(url.QueryEscape(s), "+", "%20") }

// keyURL returns a group's key if it is an IRI that a browser can open, or else "".
func keyURL(key string) string {
	term, err := rdf.ParseTerm(key)
	if err != nil || term.Kind != rdf.IRI {
		return ""
	}
	return OnTheWeb(term.Value)
}

// OnTheWeb returns an IRI that a browser can open, and "" for any other.
func OnTheWeb(iri string) string {
	if webURL(iri) == nil {
		return ""
	}
	return iri
}

func webURL(s string) *url.URL {
	u, err := url.Parse(s)
	if err != nil || u.Host == "" || u.Scheme != "http" && u.Scheme != "https" {
		return nil
	}
	return u
}
