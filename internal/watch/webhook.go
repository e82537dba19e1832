package watch

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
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

func (h *Webhook) post(ctx context.Context, news *insight.Diff) error {
	body, err := json.Marshal(news)
	if err != nil {
		return err
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, h.url.String(), bytes.NewReader(body))
	if err != nil {
		return h.failure(err)
	}
	request.Header.Set("Content-Type", "application/json")
	request.Header.Set("User-Agent", "Spade/1")
	// After a crash between the POST and its record, the news is sent again.
	request.Header.Set("Idempotency-Key", report.NewsID(news))
	response, err := h.client.Do(request)
	if err != nil {
		return h.failure(err)
	}
	response.Body.Close()
	if response.StatusCode/100 != 2 {
		return h.failure(fmt.Errorf("HTTP %d", response.StatusCode))
	}
	return nil
}

func (h *Webhook) failure(err error) error {
	if e, ok := errors.AsType[*url.Error](err); ok {
		err = e.Err
	}
	return fmt.Errorf("the webhook at %s failed (%s); the news is kept and will be sent again", h.url.Host, human.Line(err.Error()))
}
