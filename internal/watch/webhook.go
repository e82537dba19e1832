package watch

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/report"
)

// A Webhook receives news as JSON. Its URL is often a secret, so only the host
// is ever shown, and nothing of it is stored.
type Webhook struct {
	url    *url.URL
	client *http.Client
}

// NewWebhook returns the webhook at address.
func NewWebhook(address string) (*Webhook, error) {
	u, err := url.Parse(address)
	if err != nil || u.Host == "" || u.Scheme != "http" && u.Scheme != "https" {
		return nil, errors.New("the webhook is not an HTTP URL: give one that starts with https:// or http://")
	}
	return &Webhook{url: u, client: &http.Client{
		Timeout:   30 * time.Second,
		Transport: &http.Transport{Proxy: http.ProxyFromEnvironment, DisableKeepAlives: true},
		// A redirect would turn the POST into a GET, whose success means nothing.
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}}, nil
}

// post sends news. If a long body is refused, it sends the news abridged.
func (h *Webhook) post(ctx context.Context, job string, news *insight.Diff) error {
	// Teams accepts 28 KB, and is reported to count two bytes for each character.
	const fitsAnywhere = 14_000
	body := newPayload(job, news, h.url)
	// A crash just after the POST makes us send it again, so the receiver gets an idempotency key.
	key := report.NewsID(news)
	size, err := h.send(ctx, key, body)
	if r, ok := errors.AsType[*statusError](err); ok && r.rejectsBody() && size > fitsAnywhere {
		_, err = h.send(ctx, key+":abridged", body.abridged())
	}
	return err
}

// teamsFailure matches how a Teams connector reports a failure under status 200.
var teamsFailure = regexp.MustCompile(`^(?:Webhook message delivery failed with error: )?Microsoft Teams endpoint returned HTTP error (\d{3})`)

func (h *Webhook) send(ctx context.Context, key string, p payload) (size int, err error) {
	body, err := json.Marshal(p)
	if err != nil {
		return 0, err
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, h.url.String(), bytes.NewReader(body))
	if err != nil {
		return 0, withoutURL(err)
	}
	request.Header.Set("Content-Type", "application/json")
	request.Header.Set("User-Agent", "Spade/1")
	request.Header.Set("Idempotency-Key", key)
	response, err := h.client.Do(request)
	if err != nil {
		return 0, withoutURL(err)
	}
	defer response.Body.Close()
	reply, _ := io.ReadAll(io.LimitReader(response.Body, 16<<10)) // it is only quoted in an error
	status := response.StatusCode
	if match := teamsFailure.FindSubmatch(reply); match != nil {
		status, _ = strconv.Atoi(string(match[1]))
	}
	if status/100 != 2 {
		return len(body), &statusError{status, h.excerpt(string(reply))}
	}
	return len(body), nil
}

func withoutURL(err error) error {
	if e, ok := errors.AsType[*url.Error](err); ok {
		err = e.Err
	}
	return errors.New(human.Line(err.Error()))
}

// excerpt makes a reply one short line, without the parts of the URL that it echoes.
func (h *Webhook) excerpt(reply string) string {
	const shortestSecret = 6 // hiding "v1" or "api" would garble the reply
	parts := strings.FieldsFunc(h.url.RequestURI()+"/"+h.url.Path, func(r rune) bool { return strings.ContainsRune("/?&=", r) })
	for _, values := range h.url.Query() {
		parts = append(parts, values...)
	}
	password, _ := h.url.User.Password()
	for _, part := range append(parts, h.url.User.Username(), password) {
		if len(part) >= shortestSecret {
			reply = strings.ReplaceAll(reply, part, "[hidden]")
		}
	}
	return fmt.Sprintf("%.300s", human.Line(reply))
}

// A statusError is a reply with a status other than 2xx.
type statusError struct {
	status int
	reply  string
}

func (r *statusError) Error() string {
	return strings.TrimSuffix(fmt.Sprintf("HTTP %d: %s", r.status, r.reply), ": ")
}

// rejectsBody reports whether the receiver objects to what was sent.
func (r *statusError) rejectsBody() bool {
	return r.status == http.StatusBadRequest || r.status == http.StatusRequestEntityTooLarge || r.status == http.StatusUnprocessableEntity
}

// temporary reports whether the same request may succeed later.
func (r *statusError) temporary() bool {
	return r.status/100 != 4 || r.status == http.StatusRequestTimeout || r.status == http.StatusTooManyRequests
}
