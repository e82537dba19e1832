package endpoint

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"io"
	"maps"
	"net"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/spade/spade/internal/files"
)

const (
	acceptJSON   = "application/sparql-results+json"
	accept       = "application/sparql-results+json, application/sparql-results+xml;q=0.5"
	acceptTSV    = "text/tab-separated-values, application/sparql-results+json;q=0.5, application/sparql-results+xml;q=0.2"
	maxGetLength = 2000 // every server and proxy takes a URL of this length
	maxRedirects = 5
)

func newHTTPClient(o Options) (*http.Client, error) {
	transport := &http.Transport{
		Proxy:                  http.ProxyFromEnvironment,
		DialContext:            (&net.Dialer{Timeout: 15 * time.Second}).DialContext,
		TLSHandshakeTimeout:    15 * time.Second,
		ForceAttemptHTTP2:      true,
		MaxIdleConnsPerHost:    o.Concurrency,
		IdleConnTimeout:        30 * time.Second,
		ReadBufferSize:         bufferSize,
		MaxResponseHeaderBytes: 1 << 20,
	}
	if o.Proxy != "" {
		proxy, err := url.Parse(o.Proxy)
		if err != nil || proxy.Host == "" || !slices.Contains([]string{"http", "https", "socks5", "socks5h"}, proxy.Scheme) {
			return nil, errors.New("the proxy is not a URL: give one such as http://proxy.example:3128 or socks5://localhost:1080")
		}
		transport.Proxy = http.ProxyURL(proxy)
	}
	if o.CAFile != "" {
		roots, err := trustedWith(o.CAFile)
		if err != nil {
			return nil, err
		}
		transport.TLSClientConfig = &tls.Config{RootCAs: roots}
	}
	// net/http would turn a redirected POST into a GET without its query, and
	// pass extra headers on to any host.
	stay := func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	return &http.Client{Transport: transport, CheckRedirect: stay}, nil
}

func trustedWith(caFile string) (*x509.CertPool, error) {
	pem, err := files.ReadText(caFile)
	if err != nil {
		return nil, fmt.Errorf("cannot read the CA certificates: %w", err)
	}
	roots, err := x509.SystemCertPool()
	if err != nil {
		roots = x509.NewCertPool()
	}
	if !roots.AppendCertsFromPEM([]byte(pem)) {
		return nil, fmt.Errorf("%s holds no certificate: give a PEM file with a BEGIN CERTIFICATE line", caFile)
	}
	return roots, nil
}

// send gets a query to the endpoint, through redirects and by whichever method
// it takes.
func (c *Client) send(ctx context.Context, q call) (*http.Response, error) {
	target, permanent := c.server().target.Load(), true
	for redirects := 0; redirects <= maxRedirects; {
		request, err := c.newRequest(ctx, target, q)
		if err != nil {
			return nil, err
		}
		if err := c.limiter.spend(); err != nil {
			return nil, err
		}
		response, err := c.http.Do(request)
		if err != nil {
			return nil, c.connectionError(err)
		}
		status := response.StatusCode
		location, err := response.Location()
		switch {
		case status/100 == 3 && err == nil && isHTTP(location):
			permanent = permanent && (status == http.StatusMovedPermanently || status == http.StatusPermanentRedirect)
			target, location.User = location, nil
			redirects++
		case !c.switchMethod(request.Method, status):
			if permanent && status == http.StatusOK {
				c.server().target.Store(target)
			}
			return response, nil
		}
		response.Body.Close()
	}
	return nil, c.errorf(NotEndpoint, "%s redirects more than %d times: check the URL", c.URL(), maxRedirects)
}

// switchMethod reports whether status asks for the other of GET and POST, and
// remembers that. If the other was refused too, it gives up.
func (c *Client) switchMethod(method string, status int) bool {
	refused, other := &c.server().noPost, &c.server().noGet
	if method == http.MethodGet {
		refused, other = other, refused
	}
	wrongMethod := status == http.StatusMethodNotAllowed || status == http.StatusNotImplemented ||
		status == http.StatusRequestURITooLong && method == http.MethodGet
	if !wrongMethod || other.Load() {
		return false
	}
	refused.Store(true)
	return true
}

func (c *Client) newRequest(ctx context.Context, target *url.URL, q call) (*http.Request, error) {
	parameters := target.Query()
	parameters.Del("query")
	parameters.Del(graphParameter)
	onlyGet := !c.server().noGet.Load() && (c.server().noPost.Load() || q.post == neverPost)
	if onlyGet && q.bypassCache {
		q.query = uncached(q.query)
	}
	form := url.Values{"query": {q.post.spell(q.query)}, graphParameter: c.options.Graphs}.Encode()

	u := *target
	u.RawQuery = parameters.Encode()
	method, body := http.MethodPost, io.Reader(strings.NewReader(form))
	short := len(u.String())+len(form) < maxGetLength
	switch {
	case onlyGet, short && !q.bypassCache && !c.server().noGet.Load():
		method, body = http.MethodGet, nil
		u.RawQuery = strings.TrimPrefix(u.RawQuery+"&"+form, "&")
	case q.post == directPost:
		parameters[graphParameter] = c.options.Graphs
		body, u.RawQuery = strings.NewReader(q.query), parameters.Encode()
	}
	request, err := http.NewRequestWithContext(ctx, method, u.String(), body)
	if err != nil {
		return nil, c.errorf(NotEndpoint, "%s is not a usable URL: check it", c.excerpt(redacted(target)))
	}
	switch {
	case q.exactAccept:
		request.Header.Set("Accept", acceptJSON)
	case q.tsv:
		request.Header.Set("Accept", acceptTSV)
	default:
		request.Header.Set("Accept", accept)
	}
	request.Header.Set("User-Agent", c.options.userAgent())
	request.Header.Set("TE", "trailers")
	if body != nil {
		request.Header.Set("Content-Type", q.post.mediaType())
	}
	if sameOrigin(target, c.address.url) {
		maps.Copy(request.Header, c.private)
	}
	return request, nil
}

// connectionError explains a request that got no reply.
func (c *Client) connectionError(err error) *Error {
	if e, ok := errors.AsType[*url.Error](err); ok {
		err = e.Err // without the URL, which holds the query and perhaps a key
	}
	reason := c.excerpt(err.Error())
	if _, ok := errors.AsType[*tls.CertificateVerificationError](err); ok {
		return c.errorf(Unreachable, "cannot trust %s (%s): %s", c.URL(), reason, trustAdvice(err))
	}
	if _, ok := errors.AsType[tls.RecordHeaderError](err); ok || errors.Is(err, http.ErrSchemeMismatch) {
		return c.errorf(Unreachable, "%s does not speak TLS: try http:// instead of https://", c.URL())
	}
	if !c.server().answered.Load() {
		if op, ok := errors.AsType[*net.OpError](err); ok && op.Op != "read" && op.Op != "write" {
			return c.errorf(Unreachable, "cannot connect to %s (%s): %s", c.URL(), reason, dialAdvice(op))
		}
		if strings.Contains(reason, "malformed HTTP") {
			return c.errorf(NotEndpoint, "%s does not speak HTTP: check the port, or try https://", c.URL())
		}
	}
	return c.errorf(Unavailable, "the connection to %s failed (%s): try again later", c.URL(), reason)
}
