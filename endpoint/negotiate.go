package endpoint

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"sync"
	"sync/atomic"
	"unicode"

	"github.com/spade/spade/rdf"
)

// A postForm is one way to put a query into a POST.
type postForm int32

// The forms, the most widely understood first.
const (
	// encodedPost names its charset, or Blazegraph would read it as Latin-1.
	encodedPost postForm = iota
	// directPost has the query as its body. QLever takes no other where the URL
	// has parameters.
	directPost
	// barePost is for a server that compares the media type as a whole.
	barePost
	// neverPost sends even long queries by GET.
	neverPost
	// escapedPost spells a query in ASCII, for a server that garbles all else. It is
	// the last resort, since some engines take escapes only in IRIs and strings.
	escapedPost
)

func (f postForm) mediaType() string {
	switch f {
	case directPost:
		return "application/sparql-query; charset=UTF-8"
	case barePost:
		return "application/x-www-form-urlencoded"
	default:
		return "application/x-www-form-urlencoded; charset=UTF-8"
	}
}

// spell returns a query as it is sent.
func (f postForm) spell(query string) string {
	if f != escapedPost {
		return query
	}
	var b strings.Builder
	for _, r := range query {
		switch {
		case r > 0xFFFF:
			fmt.Fprintf(&b, `\U%08X`, r)
		case r > unicode.MaxASCII:
			fmt.Fprintf(&b, `\u%04X`, r)
		default:
			b.WriteRune(r)
		}
	}
	return b.String()
}

// serverTraits are what a client has learned of its server.
type serverTraits struct {
	target        atomic.Pointer[url.URL] // the address, or its permanent redirect
	answered      atomic.Bool             // it has answered a query, so it is a SPARQL endpoint
	noGet, noPost atomic.Bool             // it refuses that method
	exactAccept   atomic.Bool             // it takes no list of media types
	post          atomic.Int32            // a postForm

	postMu    sync.Mutex
	postTried bool

	tsvMu                 sync.Mutex
	tsvTried, tsvFaithful bool
}

func (c *Client) server() *serverTraits { return c.learned.Load() }

// adapt returns q in the form that the server is known to accept.
func (c *Client) adapt(q call) call {
	q.post, q.exactAccept = postForm(c.server().post.Load()), c.server().exactAccept.Load()
	return q
}

// negotiatePost asks q, and asks again in another form of POST if the server rejects ours.
func (c *Client) negotiatePost(ctx context.Context, q call) (bool, error) {
	// A garbled IRI matches nothing, and no error or count would show that. Tomcat may
	// read a URL as Latin-1, so even a short query outside ASCII uses the tested POST.
	if strings.ContainsFunc(q.query, func(r rune) bool { return r > unicode.MaxASCII }) {
		if err := c.choosePost(ctx); err != nil {
			return false, err
		}
		q.bypassCache = true
	}
	q = c.adapt(q)
	answer, err := c.negotiateAccept(ctx, q)
	if e, ok := errors.AsType[*Error](err); !ok || e.Cause != Rejected || e.method != http.MethodPost {
		return answer, err
	}
	if err := c.choosePost(ctx); err != nil {
		return false, err
	}
	if again := c.adapt(q); again.post != q.post {
		return c.negotiateAccept(ctx, again)
	}
	return false, err
}

// negotiateAccept asks once more, for JSON alone, if the first contact brings a web
// page or a refusal of the media types.
func (c *Client) negotiateAccept(ctx context.Context, q call) (bool, error) {
	answer, err := c.retry(ctx, q)
	e, ok := errors.AsType[*Error](err)
	if !ok || e.Cause != NotEndpoint || q.exactAccept || e.Status != http.StatusOK && e.Status != http.StatusNotAcceptable {
		return answer, err
	}
	q.exactAccept = true
	if answer, err = c.retry(ctx, q); CauseOf(err) != NotEndpoint {
		c.server().exactAccept.Store(true)
	}
	return answer, err
}

const (
	echoIRI   = "http://example.org/é"
	echoQuery = "SELECT ?echo WHERE { VALUES ?echo { <" + echoIRI + "> } }"
)

// choosePost finds, once, the first form in which an accented IRI comes back as
// it was sent. If there is none, it keeps the default.
func (c *Client) choosePost(ctx context.Context) error {
	server := c.server()
	server.postMu.Lock()
	defer server.postMu.Unlock()
	for form := encodedPost; !server.postTried && form <= escapedPost; form++ {
		var echo table
		q := c.adapt(call{query: echoQuery, variables: []string{"echo"}, sink: &echo, bypassCache: true})
		q.post = form
		_, err := c.negotiateAccept(ctx, q)
		switch cause := CauseOf(err); {
		case err == nil && len(echo.rows) == 1:
			if echo.rows[0][0] == rdf.NewIRI(echoIRI) {
				server.post.Store(int32(form))
				server.postTried = true
			}
		case cause == Rejected, cause == Failed, cause == NotEndpoint && c.server().answered.Load():
		case Fatal(err):
			return err
		default:
			return nil // a transient fault, so the next query tries again
		}
	}
	server.postTried = true
	return nil
}
