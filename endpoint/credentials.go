package endpoint

import (
	"encoding/base64"
	"errors"
	"fmt"
	"net/http"
	"regexp"
	"strings"
	"unicode"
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

// authorization returns the value of the Authorization header, or "".
func (c Credentials) authorization() (string, error) {
	switch {
	case c.Token != "" && c.User != "":
		return "", errors.New("both a token and a user are given: keep Credentials.Token or Credentials.User")
	case c.Token != "":
		return "Bearer " + c.Token, nil
	case c.User != "":
		return "Basic " + base64.StdEncoding.EncodeToString([]byte(c.User+":"+c.Password)), nil
	case c.Password != "":
		return "", errors.New("a password is given without a user: set Credentials.User too")
	default:
		return "", nil
	}
}

var headerName = regexp.MustCompile("^[-!#$%&'*+.^_`|~0-9A-Za-z]+$")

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
