package endpoint

import (
	"context"
	"errors"
	"fmt"
	"net/http"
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

// manners are how an endpoint has turned out to want its requests.
type manners struct {
	exactAccept atomic.Bool // it takes no list of media types
	post        atomic.Int32

	mu        sync.Mutex
	postTried bool
}

func (m *manners) forget() {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.exactAccept.Store(false)
	m.post.Store(int32(encodedPost))
	m.postTried = false
}

// mannered returns q in the manner that the endpoint is known to want.
func (c *Client) mannered(q question) question {
	q.post, q.exactAccept = postForm(c.manners.post.Load()), c.manners.exactAccept.Load()
	return q
}

// askInManner asks q, and asks again in another manner if the endpoint objects to ours.
func (c *Client) askInManner(ctx context.Context, q question) (bool, error) {
	// A garbled IRI matches nothing, and no error or count would show that. So even
	// a short query goes the way that was tried: Tomcat may read a URL as Latin-1.
	if strings.ContainsFunc(q.query, func(r rune) bool { return r > unicode.MaxASCII }) {
		if err := c.choosePost(ctx); err != nil {
			return false, err
		}
		q.fresh = true
	}
	q = c.mannered(q)
	answer, err := c.negotiate(ctx, q)
	if e, ok := errors.AsType[*Error](err); !ok || e.Cause != Rejected || e.method != http.MethodPost {
		return answer, err
	}
	if err := c.choosePost(ctx); err != nil {
		return false, err
	}
	if again := c.mannered(q); again.post != q.post {
		return c.negotiate(ctx, again)
	}
	return false, err
}

// negotiate asks once more, for JSON alone, if the first contact brings a web
// page or a refusal of the media types.
func (c *Client) negotiate(ctx context.Context, q question) (bool, error) {
	answer, err := c.retry(ctx, q)
	e, ok := errors.AsType[*Error](err)
	if !ok || e.Cause != NotEndpoint || q.exactAccept || e.Status != http.StatusOK && e.Status != http.StatusNotAcceptable {
		return answer, err
	}
	q.exactAccept = true
	if answer, err = c.retry(ctx, q); CauseOf(err) != NotEndpoint {
		c.manners.exactAccept.Store(true)
	}
	return answer, err
}

const (
	echoIRI   = "http://example.org/é"
	echoQuery = "SELECT ?echo WHERE { VALUES ?echo { <" + echoIRI + "> } }"
)

// choosePost finds, once, the first form in which an accented IRI comes back as
// it was sent. If there is none, the form is not to blame.
func (c *Client) choosePost(ctx context.Context) error {
	m := &c.manners
	m.mu.Lock()
	defer m.mu.Unlock()
	for form := encodedPost; !m.postTried && form <= escapedPost; form++ {
		var echo table
		q := c.mannered(question{query: echoQuery, variables: []string{"echo"}, sink: &echo, fresh: true})
		q.post = form
		_, err := c.negotiate(ctx, q)
		switch cause := CauseOf(err); {
		case err == nil && len(echo.rows) == 1:
			if echo.rows[0][0] == rdf.NewIRI(echoIRI) {
				m.post.Store(int32(form))
				m.postTried = true
			}
		case cause == Rejected, cause == Failed, cause == NotEndpoint && c.answered.Load():
		case Fatal(err):
			return err
		default:
			return nil // bad luck, so the next query tries again
		}
	}
	m.postTried = true
	return nil
}
