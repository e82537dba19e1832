package endpoint

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"path"
	"strings"
)

// Diagnose improves an error from a server that has answered no query yet. The URL
// is then probably wrong, so it tries up to eight likely paths on the same host, and
// the error that it returns names one that works. Other errors pass through.
func (c *Client) Diagnose(ctx context.Context, err error) error {
	failure, ok := errors.AsType[*Error](err)
	if !ok || c.server().answered.Load() || ctx.Err() != nil {
		return err
	}
	reworded := func(format string, args ...any) error {
		e := *failure
		e.message = c.sprintf(format, args...)
		return &e
	}
	here := c.address.url
	switch failure.Cause {
	case Unreachable:
		if c.address.schemeless && here.Scheme == "https" {
			return reworded("%v; https:// was assumed, so write http:// if the server has no TLS", failure)
		}
	case Unauthorized, Forbidden: // a server that denies access gets no more requests
		if writeService.MatchString(here.Path) {
			return reworded("%v; but this looks like an address for writing, so first try %s", failure, c.shown(candidatePaths(here)[0]))
		}
	case NotEndpoint, Rejected, Failed, Cut:
		if rdfFile.MatchString(here.Path) {
			return reworded("%s is a file, not a SPARQL endpoint: download it, %s", c.URL(), serveAdvice(c.excerpt(path.Base(here.Path))))
		}
		if found := c.discover(ctx, failure.Cause != NotEndpoint); len(found) > 0 {
			status := ""
			if failure.Status >= http.StatusBadRequest {
				status = " (" + statusText(failure.Status) + ")"
			}
			return reworded("%s answers no SPARQL query%s: %s", c.URL(), status, c.suggest(found))
		}
	}
	return failure
}

func (c *Client) suggest(paths []string) string {
	const most = 5
	var urls []string
	for _, p := range paths[:min(most, len(paths))] {
		urls = append(urls, c.shown(p))
	}
	switch {
	case len(paths) == 1:
		return "use " + urls[0] + " instead"
	case len(paths) > most:
		urls = append(urls, fmt.Sprintf("and %d more", len(paths)-most))
	}
	return "use one of the server's datasets: " + strings.Join(urls, ", ")
}

// shown returns the URL of a path on the endpoint's host, fit for a message.
func (c *Client) shown(path string) string {
	return c.excerpt(withoutSecrets(c.address.at(path)))
}
