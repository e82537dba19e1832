package watch

import (
	"net/url"
	"strings"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/report"
)

// A payload is the body of a POST: the diff for programs, and beside it a message
// for each chat service. They ignore the fields that they do not know.
type payload struct {
	insight.Diff
	// Abridged is set if the diff's lists were emptied to make it fit.
	Abridged bool `json:"abridged,omitempty"`

	Text            string   `json:"text"`    // Slack, and a Teams connector
	Content         string   `json:"content"` // Discord
	AllowedMentions mentions `json:"allowed_mentions"`

	// A Teams workflow shows only cards. Slack and Discord would misread attachments, so these
	// are set for Teams alone.
	Type        string       `json:"type,omitempty"`
	Attachments []attachment `json:"attachments,omitempty"`
}

// mentions lists whom Discord may notify.
type mentions struct {
	Parse [0]string `json:"parse"`
}

type attachment struct {
	ContentType string `json:"contentType"`
	Content     card   `json:"content"`
}

type card struct {
	Type    string      `json:"type"`
	Version string      `json:"version"`
	Body    []textBlock `json:"body"`
}

type textBlock struct {
	Type string `json:"type"`
	Text string `json:"text"`
	Wrap bool   `json:"wrap"`
}

func newPayload(job string, news *insight.Diff, to *url.URL) payload {
	message := report.Chat(job, news)
	p := payload{Diff: *news, Text: message, Content: message}
	if strings.HasSuffix(to.Path, "/triggers/manual/paths/invoke") {
		p.Type = "message"
		p.Attachments = []attachment{{
			ContentType: "application/vnd.microsoft.card.adaptive",
			Content:     card{Type: "AdaptiveCard", Version: "1.2", Body: []textBlock{{Type: "TextBlock", Text: message, Wrap: true}}},
		}}
	}
	return p
}

// abridged returns p with its message, and without the lists that make it long.
func (p payload) abridged() payload {
	p.Abridged = true
	p.Changes, p.Classes, p.Properties = []insight.Change{}, insight.TermChanges{}, insight.TermChanges{}
	p.Warnings = []string{"The receiver refused the whole news, so its lists are left out; spade diff has them."}
	return p
}
