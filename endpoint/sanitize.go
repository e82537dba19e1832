package endpoint

import (
	"cmp"
	"encoding/json"
	"html"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

const (
	hidden     = "[hidden]"
	maxExcerpt = 200 // characters of a server's text in a message
)

// secretsOf lists the secrets in each spelling that a server may echo, longest
// first so that none is hidden only in part.
func secretsOf(a address, o Options, private http.Header) []string {
	plain := append([]string{o.Credentials.Password, o.Credentials.Token}, a.keys...)
	if o.Credentials.Password == "" {
		plain = append(plain, o.Credentials.User) // some services take a key as the user
	}
	for _, values := range private {
		for _, value := range values {
			// Hiding a value such as "1" would garble every message.
			if token := value[strings.LastIndexByte(value, ' ')+1:]; len(token) >= 4 {
				plain = append(plain, value, token)
			}
		}
	}
	if proxy, err := url.Parse(o.Proxy); err == nil {
		password, _ := proxy.User.Password()
		plain = append(plain, password)
	}
	var secrets []string
	for _, s := range plain {
		if s != "" {
			secrets = append(secrets, s, url.QueryEscape(s), url.PathEscape(s), html.EscapeString(s))
		}
	}
	slices.SortFunc(secrets, func(a, b string) int { return cmp.Or(len(b)-len(a), strings.Compare(a, b)) })
	return slices.Compact(secrets)
}

// excerpt makes foreign text fit for a message: one short line, without
// secrets, and without anything that a terminal would obey.
func (c *Client) excerpt(text string) string {
	for _, secret := range c.secrets {
		text = strings.ReplaceAll(text, secret, hidden)
	}
	words := strings.FieldsFunc(text[:min(len(text), 64*maxExcerpt)], func(r rune) bool {
		return r == ' ' || !unicode.IsPrint(r)
	})
	line := []rune(strings.Join(words, " "))
	if len(line) > maxExcerpt {
		return string(line[:maxExcerpt]) + "…"
	}
	return string(line)
}

var (
	htmlStart  = regexp.MustCompile(`(?is)^\s*(<\?xml.*?\?>\s*)?(<!--.*?-->\s*)*<(!doctype\s+html|html|head|body)`)
	htmlMarkup = regexp.MustCompile(`(?is)<(head|script|style)\b.*?</(head|script|style)>|<[^>]*>`)
)

// errorMessage returns the message in an error reply, be it JSON, HTML or plain text.
// Engines quote the query, whose words must not be taken for theirs.
func errorMessage(body, query string) string {
	var object struct{ Exception, DetailedMessage, Message, Error json.RawMessage }
	if json.Unmarshal([]byte(body), &object) == nil {
		for _, field := range []json.RawMessage{object.Exception, object.DetailedMessage, object.Message, object.Error} {
			if json.Unmarshal(field, &body) == nil {
				break
			}
		}
	} else if htmlStart.MatchString(body) {
		body = html.UnescapeString(htmlMarkup.ReplaceAllString(body, " "))
	}
	if query = strings.TrimSpace(query); query != "" {
		body = strings.ReplaceAll(body, query, "")
	}
	body, _, _ = strings.Cut(body, "\nSPARQL query:") // Virtuoso's rewritten copy
	return strings.TrimPrefix(body, "SPARQL-QUERY: queryStr=")
}
