package endpoint

import (
	"fmt"
	"io"
	"net/http"
	"regexp"
	"strings"
)

// maxErrorBody is generous because Blazegraph gives its reason after a copy of
// the query.
const maxErrorBody = 2 << 20

// A symptom is the wording by which engines report one cause, under any status.
type symptom struct {
	cause   Cause
	words   *regexp.Regexp
	problem string
}

var symptoms = []symptom{
	{OffsetLimit, regexp.MustCompile(`(?i)\bSR353\b|offset.{0,40}(too (large|big|high)|exceed|not (allowed|supported))`),
		"will not page this far"},
	{Timeout, regexp.MustCompile(`(?i)time[ -]?out|timed out|took too long|\bS1T00\b|estimated execution time|query (was )?cancell?ed|deadline exceeded`),
		"ran out of time"},
	{OutOfMemory, regexp.MustCompile(`(?i)OutOfMemory|out of memory|tried to allocate|memory limit`),
		"ran out of memory"},
	{RequestTooLarge, regexp.MustCompile(`(?i)\bSP031\b|\bSQ199\b|too many (arguments|values)|too (large|long|big)|StackOverflow|memory exhausted`),
		"finds the query too large"},
}

// matchSymptom finds a known cause in a server's words.
func matchSymptom(words string) (symptom, bool) {
	for _, s := range symptoms {
		if s.words.MatchString(words) {
			return s, true
		}
	}
	return symptom{}, false
}

// statusError explains a reply whose status is not that of a success.
func (c *Client) statusError(response *http.Response, query string) *Error {
	body, _ := io.ReadAll(io.LimitReader(response.Body, maxErrorBody)) // any part will do
	words := errorMessage(string(body), query)
	cause, problem, advice := c.classify(response, words, htmlStart.Match(body))

	detail := statusText(response.StatusCode)
	if said := c.excerpt(words); said != "" && cause != NotEndpoint {
		detail += ": " + said
	}
	failure := c.errorf(cause, "%s %s (%s): %s", c.URL(), problem, detail, advice)
	failure.retryAfter = strings.TrimSpace(response.Header.Get("Retry-After"))
	return failure
}

// classify finds the cause of a failure from its status and from the server's words.
func (c *Client) classify(response *http.Response, words string, isHTML bool) (cause Cause, problem, advice string) {
	less := c.sizeAdvice()
	status, hasRetryAfter := response.StatusCode, response.Header.Get("Retry-After") != ""
	switch status {
	case http.StatusUnauthorized:
		return Unauthorized, "needs credentials", c.credentialsAdvice(response.Request)
	case http.StatusProxyAuthRequired:
		return Unauthorized, "is behind a proxy that needs credentials", "give them as Options.Proxy http://USER:PASSWORD@HOST:PORT"
	case http.StatusForbidden:
		return Forbidden, "forbids access", "give Options.Credentials if it is private, or Options.Contact if it is public; else ask its operators"
	case http.StatusRequestEntityTooLarge, http.StatusRequestURITooLong, http.StatusRequestHeaderFieldsTooLarge:
		return RequestTooLarge, "finds the query too large", less
	case http.StatusRequestTimeout, http.StatusGatewayTimeout, 524: // the last is Cloudflare's
		return Timeout, "ran out of time", less
	case http.StatusNotFound, http.StatusMethodNotAllowed, http.StatusNotAcceptable, http.StatusGone:
		return NotEndpoint, "is not a SPARQL endpoint", endpointAdvice
	}
	s, known := matchSymptom(words)
	switch {
	case known && !hasRetryAfter:
		return s.cause, s.problem, less
	case status == http.StatusTooManyRequests:
		return Throttled, "is limiting our requests", c.throttleAdvice()
	case status == http.StatusInternalServerError && !hasRetryAfter:
		return Failed, "failed on a query", less
	case status >= 500 && status != http.StatusNotImplemented:
		return Unavailable, "is unavailable", "try again later"
	case wantsTLS.MatchString(words) && !c.server().answered.Load():
		return Unreachable, "speaks only TLS", "write https:// at the start of the URL"
	case status < 400, isHTML && !c.server().answered.Load():
		return NotEndpoint, "is not a SPARQL endpoint", endpointAdvice
	default:
		return Rejected, "rejected a query", "check the query, and that the URL takes SPARQL 1.1 queries"
	}
}

func (c *Client) credentialsAdvice(request *http.Request) string {
	switch {
	case len(c.private) == 0:
		return "set Options.Credentials"
	case !sameOrigin(request.URL, c.address.url):
		return fmt.Sprintf("it redirects to %s, where yours are not sent; use that URL if you trust it", c.excerpt(redacted(request.URL)))
	default:
		return "it refused those given, so check Options.Credentials or Options.Header"
	}
}

func statusText(status int) string {
	if status == 0 {
		return "connection lost"
	}
	return fmt.Sprintf("HTTP %d", status)
}
