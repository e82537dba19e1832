package endpoint

import (
	"errors"
	"io"
	"net/http"
	"slices"
	"strconv"
	"strings"
)

// read decodes a reply into q's sink and decides whether it is whole.
func (c *Client) read(response *http.Response, q call) (_ bool, err error) {
	defer func() {
		if failure, ok := err.(*Error); ok { //nolint:errorlint // a sink's errors are not ours to change
			failure.Status, failure.method = response.StatusCode, response.Request.Method
		}
	}()
	switch {
	case response.StatusCode/100 != 2:
		return false, c.statusError(response, q.query)
	case isPartial(response):
		return false, c.errorf(Partial, "%s ran out of time and sent a partial answer: %s", c.URL(), c.sizeAdvice())
	}
	body := &tailReader{r: response.Body, left: c.limits.reply}
	doc := newDocument(q.variables, q.sink, c.limits)
	text, transcoded := inUTF8(body, response.Header.Get("Content-Type"))
	doc.tsv, doc.transcoded = q.tsv, transcoded
	if err := doc.decode(text); err != nil {
		return false, c.explain(err, body, response, q.query)
	}
	if status := response.Trailer.Get("X-Neptune-Status"); status != "" && !strings.HasPrefix(status, "200") {
		return false, c.errorf(Cut, "%s failed after it began to reply (%s): %s", c.URL(), c.excerpt(status), c.sizeAdvice())
	}
	if !doc.answers(q) {
		return false, c.unexpectedReply("answered another query than the one asked")
	}
	c.server().answered.Store(true)

	announced, err := strconv.Atoi(response.Header.Get("X-SPARQL-MaxRows"))
	if err == nil && announced > 0 && doc.rows >= announced || doc.rows < doc.total {
		return false, c.errorf(Capped, "%s stopped at its limit of %d rows: %s", c.URL(), doc.rows, c.sizeAdvice())
	}
	return doc.boolean, nil
}

// isPartial recognises Virtuoso's "anytime" answers, old and new.
func isPartial(response *http.Response) bool {
	return response.StatusCode == http.StatusPartialContent ||
		response.Header.Get("X-SQL-State") == "S1TAT" || response.Header.Get("X-SPARQL-Anytime") != ""
}

func (d *document) answers(q call) bool {
	if q.ask {
		return d.hasBoolean
	}
	missing := func(variable string) bool { return !d.declared[variable] }
	return d.hasResults && !slices.ContainsFunc(q.variables, missing)
}

// explain turns the failure to decode a successful reply into an Error.
func (c *Client) explain(err error, body *tailReader, response *http.Response, query string) error {
	limits := c.limits
	if _, ok := errors.AsType[sinkError](err); ok {
		return err
	}
	switch {
	case errors.Is(err, errReplyLimit):
		return c.errorf(ReplyTooLarge, "%s sent a reply of more than %d bytes: %s", c.URL(), limits.reply, c.sizeAdvice())
	case errors.Is(err, errTermLimit):
		return c.errorf(OverLimit, "%s sent a term of more than %d bytes: leave out the data that holds it", c.URL(), limits.term)
	case errors.Is(err, errDepthLimit):
		return c.errorf(OverLimit, "%s sent a reply nested more than %d deep: check that it is a SPARQL endpoint", c.URL(), limits.depth)
	}

	// An engine that fails in mid-reply appends its reason.
	_, _ = io.CopyN(io.Discard, body, maxErrorBody)
	words := errorMessage(string(body.tail), query)
	foreign := errors.Is(err, errNotResults)
	if foreign && (htmlStart.Match(body.tail) || strings.Contains(response.Header.Get("Content-Type"), "html")) {
		return c.unexpectedReply("sent a web page instead of SPARQL results")
	}
	if s, ok := matchSymptom(words); ok && (s.cause == Timeout || s.cause == OutOfMemory) {
		return c.errorf(s.cause, "%s %s while it replied: %s", c.URL(), s.problem, c.sizeAdvice())
	}
	if foreign {
		return c.unexpectedReply("sent something other than SPARQL results (" + c.excerpt(words) + ")")
	}
	return c.errorf(Cut, "%s sent an incomplete reply (%s): %s", c.URL(), c.excerpt(err.Error()), c.sizeAdvice())
}

// unexpectedReply is the error for a reply that is not the results asked for. At first
// contact the URL is probably wrong. Later it is more likely a maintenance notice.
func (c *Client) unexpectedReply(problem string) *Error {
	if c.server().answered.Load() {
		return c.errorf(Unavailable, "%s %s: try again later", c.URL(), problem)
	}
	return c.errorf(NotEndpoint, "%s %s: %s", c.URL(), problem, endpointAdvice)
}

// A tailReader bounds a reply's size and keeps its last bytes, where an engine may put an error.
type tailReader struct {
	r    io.Reader
	left int64
	tail []byte
}

const tailSize = 16 << 10

func (m *tailReader) Read(p []byte) (int, error) {
	n, err := m.r.Read(p)
	if m.left -= int64(n); m.left < 0 {
		return 0, errReplyLimit
	}
	m.tail = append(m.tail, p[max(0, n-tailSize):n]...)
	if len(m.tail) > 2*tailSize {
		m.tail = append(m.tail[:0], m.tail[len(m.tail)-tailSize:]...)
	}
	return n, err
}
