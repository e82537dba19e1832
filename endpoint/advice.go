package endpoint

import (
	"crypto/x509"
	"errors"
	"net"
	"regexp"
)

const endpointAdvice = "check the URL, which often ends in /sparql or /query; on Fuseki in /DATASET/sparql, on GraphDB and RDF4J in /repositories/NAME"

// wantsTLS matches how Go, nginx and Apache refuse plain HTTP on a port for TLS.
var wantsTLS = regexp.MustCompile(`(?i)HTTP request (was sent )?to (an )?HTTPS|plain HTTP to an SSL`)

// sizeAdvice is for a query that the endpoint did not manage. A crawl's first
// query is tiny, so no flag would make that one smaller.
func (c *Client) sizeAdvice() string {
	if !c.answered.Load() {
		return "check that the server is working, and try again later"
	}
	return "ask for less data at a time"
}

// throttleAdvice is for status 429. Public services are stricter with strangers.
func (c *Client) throttleAdvice() string {
	if c.options.Contact == "" {
		return "say who you are with Options.Contact, lower Options.Concurrency, or try again later"
	}
	return "check that Options.Contact reaches you, lower Options.Concurrency, or try again later"
}

// warn speaks up if the host wants to know its clients and is told nothing.
func (c *Client) warn() {
	if o := c.options; o.OnWarning != nil && c.address.isWikidata() && o.Contact == "" && o.Header.Get("User-Agent") == "" {
		o.OnWarning(c.sprintf("Wikidata asks each client for a contact, and may throttle or block one without. Set Options.Contact."))
	}
}

// trustAdvice is for a certificate that failed verification.
func trustAdvice(err error) string {
	if _, ok := errors.AsType[x509.HostnameError](err); ok {
		return "use a host name that its certificate lists"
	}
	if e, ok := errors.AsType[x509.CertificateInvalidError](err); ok && e.Reason == x509.Expired {
		return "check this machine's clock, or ask the operators to renew the certificate"
	}
	return "give its CA's certificate with Options.CAFile"
}

// dialAdvice is for a connection that was never made.
func dialAdvice(err *net.OpError) string {
	_, unknownHost := errors.AsType[*net.DNSError](err)
	switch {
	case err.Op == "proxyconnect":
		return "it is the proxy that fails, so check Options.Proxy, HTTPS_PROXY and HTTP_PROXY"
	case unknownHost:
		return "check the spelling of the host name, and your network; if that needs a proxy, give Options.Proxy"
	case err.Timeout():
		return "check the host and the port; if your network needs a proxy, give Options.Proxy"
	default:
		return "check the port, and that the server is running"
	}
}
