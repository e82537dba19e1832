package config

import (
	"fmt"
	"net/http"
	"os"
	"regexp"
	"strings"

	"github.com/spade/spade/endpoint"
	"github.com/spade/spade/internal/files"
)

// LoadCredentials reads SPADE_USER, SPADE_PASSWORD and SPADE_TOKEN from a file
// of NAME=value lines, or from the environment if path is empty. The prefix
// SPADE_ is optional in a file, and lines that start with # are comments.
func LoadCredentials(path string) (c endpoint.Credentials, err error) {
	if path == "" {
		c.User, c.Password, c.Token = os.Getenv("SPADE_USER"), os.Getenv("SPADE_PASSWORD"), strings.TrimSpace(os.Getenv("SPADE_TOKEN"))
		return c, nil
	}
	text, err := files.ReadText(path)
	if err != nil {
		return c, fmt.Errorf("cannot read the credentials: %w", err)
	}
	fields := map[string]*string{"USER": &c.User, "PASSWORD": &c.Password, "TOKEN": &c.Token}
	for i, line := range strings.Split(text, "\n") {
		if line = strings.TrimSpace(line); line == "" || line[0] == '#' {
			continue
		}
		name, value, ok := strings.Cut(strings.TrimPrefix(line, "export "), "=")
		field := fields[strings.TrimPrefix(strings.ToUpper(strings.TrimSpace(name)), "SPADE_")]
		if !ok || field == nil {
			return c, fmt.Errorf("%s:%d: expected SPADE_USER=, SPADE_PASSWORD= or SPADE_TOKEN= and a value", path, i+1)
		}
		*field = unquote(strings.TrimSpace(value))
	}
	if c == (endpoint.Credentials{}) {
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

var headerLine = regexp.MustCompile("^[-!#$%&'*+.^_`|~0-9A-Za-z]+:")

// ParseHeader reads lines of the form "Name: value".
func ParseHeader(lines []string) (http.Header, error) {
	header := http.Header{}
	for i, line := range lines {
		if !headerLine.MatchString(line) {
			return nil, fmt.Errorf(`extra header %d is malformed: write it as "Name: value"`, i+1)
		}
		name, value, _ := strings.Cut(line, ":")
		header.Add(name, strings.TrimSpace(value))
	}
	return header, nil
}
