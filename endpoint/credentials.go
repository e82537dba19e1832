package endpoint

import (
	"encoding/base64"
	"errors"
	"fmt"
	"net/http"
	"os"
	"regexp"
	"strings"
	"unicode"

	"github.com/spade/spade/internal/files"
)

// Credentials are a user and password for Basic authentication, or a bearer
// token. They print, and encode as JSON, without their values.
type Credentials struct {
	User     string `json:"-"`
	Password string `json:"-"`
	Token    string `json:"-"`
}

// Format implements [fmt.Formatter], so that no verb shows the values.
func (Credentials) Format(f fmt.State, _ rune) { fmt.Fprint(f, hidden) }

// LoadCredentials reads SPADE_USER, SPADE_PASSWORD and SPADE_TOKEN from a file
// of NAME=value lines, or from the environment if path is empty. The prefix
// SPADE_ is optional in a file, and lines that start with # are comments.
func LoadCredentials(path string) (Credentials, error) {
	if path == "" {
		return Credentials{
			User:     os.Getenv("SPADE_USER"),
			Password: os.Getenv("SPADE_PASSWORD"),
			Token:    strings.TrimSpace(os.Getenv("SPADE_TOKEN")),
		}, nil
	}
	text, err := files.ReadText(path)
	if err != nil {
		return Credentials{}, fmt.Errorf("cannot read the credentials: %w", err)
	}
	var c Credentials
	fields := map[string]*string{"USER": &c.User, "PASSWORD": &c.Password, "TOKEN": &c.Token}
	for i, line := range strings.Split(text, "\n") {
		if line = strings.TrimSpace(line); line == "" || line[0] == '#' {
			continue
		}
		name, value, ok := strings.Cut(strings.TrimPrefix(line, "export "), "=")
		field := fields[strings.TrimPrefix(strings.ToUpper(strings.TrimSpace(name)), "SPADE_")]
		if !ok || field == nil {
			return Credentials{}, fmt.Errorf("%s:%d: expected SPADE_USER=, SPADE_PASSWORD= or SPADE_TOKEN= and a value", path, i+1)
		}
		*field = unquote(strings.TrimSpace(value))
	}
	if c == (Credentials{}) {
		return c, fmt.Errorf("%s holds no credentials: add SPADE_TOKEN=, or SPADE_USER= and SPADE_PASSWORD=", path)
	}
	return c, nil
}

func unquote(s string) string {
	if n := len(s); n >= 2 && s[0] == s[n-1] && (s[0] == '"' || s[0] == '\'') {
		return s[1 : n-1]
	}
	return s
}

// authorization returns the value of the Authorization header, or "".
func (c Credentials) authorization() (string, error) {
	switch {
	case c.Token != "" && c.User != "":
		return "", errors.New("both a token and a user are given: keep SPADE_TOKEN or SPADE_USER")
	case c.Token != "":
		return "Bearer " + c.Token, nil
	case c.User != "":
		return "Basic " + base64.StdEncoding.EncodeToString([]byte(c.User+":"+c.Password)), nil
	case c.Password != "":
		return "", errors.New("a password is given without a user: set SPADE_USER too")
	default:
		return "", nil
	}
}

var headerName = regexp.MustCompile("^[-!#$%&'*+.^_`|~0-9A-Za-z]+$")

// ParseHeader reads lines of the form "Name: value" for [Options].Header.
func ParseHeader(lines []string) (http.Header, error) {
	header := http.Header{}
	for i, line := range lines {
		name, value, ok := strings.Cut(line, ":")
		if !ok || !headerName.MatchString(name) {
			return nil, fmt.Errorf(`extra header %d is malformed: write it as "Name: value"`, i+1)
		}
		header.Add(name, strings.TrimSpace(value))
	}
	return header, nil
}

// privateHeader returns the headers that only the endpoint's origin may see.
func privateHeader(o Options) (http.Header, error) {
	header := http.Header{}
	authorization, err := o.Credentials.authorization()
	if err != nil {
		return nil, err
	}
	if authorization != "" {
		header.Set("Authorization", authorization)
	}
	for name, values := range o.Header {
		header[http.CanonicalHeaderKey(name)] = values
	}
	for name, values := range header {
		switch {
		case !headerName.MatchString(name):
			return nil, errors.New("an extra header has a malformed name: use letters, digits and hyphens")
		case strings.ContainsFunc(strings.Join(values, ""), unicode.IsControl):
			return nil, fmt.Errorf("the header %s holds a line break or another control character: remove it", name)
		case name == "Accept-Encoding", name == "Content-Length", name == "Content-Type", name == "Host":
			return nil, fmt.Errorf("the header %s is set by the client: leave it out", name)
		}
	}
	return header, nil
}
