package config

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/spade/spade/endpoint"
)

func credentialsFile(t *testing.T, content string) string {
	path := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestLoadCredentials(t *testing.T) {
	const text = "# for staging\r\nexport SPADE_USER=ann\r\npassword = \"pä=ss \"\r\n"
	want := endpoint.Credentials{User: "ann", Password: "pä=ss "}
	little, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
	big, _ := unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewEncoder().String(text)
	for i, content := range []string{text, "\uFEFF" + text, little, big, little[2:], big[2:]} {
		if got, err := LoadCredentials(credentialsFile(t, content)); err != nil || got != want {
			t.Errorf("encoding %d: got %q, %q, %v", i, got.User, got.Password, err)
		}
	}
	for content, words := range map[string]string{"\nsecret==\n": "file:2: expected", "": "no credentials", "secret\xff": "save it as UTF-8"} {
		if _, err := LoadCredentials(credentialsFile(t, content)); err == nil || !strings.Contains(err.Error(), words) || strings.Contains(err.Error(), "secret") {
			t.Errorf("%q: got %v, want %q", content, err, words)
		}
	}
	t.Setenv("SPADE_TOKEN", "t\r\n")
	if got, _ := LoadCredentials(""); got.Token != "t" {
		t.Errorf("from the environment: got %q", got.Token)
	}
}

func TestParseHeader(t *testing.T) {
	if header, err := ParseHeader([]string{"x-key:  a:b"}); err != nil || header.Get("X-Key") != "a:b" {
		t.Errorf("got %v, %v", header, err)
	}
	for _, line := range []string{"secret", "a b: secret", ": secret"} {
		if _, err := ParseHeader([]string{"A: b", line}); err == nil || !strings.Contains(err.Error(), "header 2") || strings.Contains(err.Error(), "secret") {
			t.Errorf("%q: got %v", line, err)
		}
	}
}
