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

// sizeAdvice is for a query that the endpoint did not manage. If it has
// answered none yet, the server is more likely at fault than the query's size.
func (c *Client) sizeAdvice() string {
	if !c.server().answered.Load() {
		return "check that the server is working, and try again later"
	}
	return "ask for less data at a time"
}

// throttleAdvice is for status 429. Public services are stricter with anonymous clients.
func (c *Client) throttleAdvice() string {
	if c.options.Contact == "" {
		return "say who you are with Options.Contact, lower Options.Concurrency, or try again later"
	}
	return "check that Options.Contact reaches you, lower Options.Concurrency, or try again later"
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
