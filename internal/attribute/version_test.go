package attribute_test

import (
	"crypto/sha256"
	"encoding/hex"
	"flag"
	"fmt"
	"go/scanner"
	"go/token"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/spade/spade/internal/attribute"
)

var update = flag.Bool("update", false, "write the current version into version.go")

// No set of test graphs would show every change of meaning, so any change to the code
// of this package, or of one that it imports, counts as one. Comments and layout do not.
func TestVersionFollowsTheCode(t *testing.T) {
	digest := sha256.New()
	folders, err := exec.CommandContext(t.Context(), "go", "list", "-deps", "-f", "{{if and .Module .Module.Main}}{{.Dir}}{{end}}").Output()
	if err != nil {
		t.Fatal(err)
	}
	for _, folder := range slices.Sorted(strings.Lines(string(folders))) {
		files, _ := filepath.Glob(filepath.Join(strings.TrimSpace(folder), "*.go"))
		if len(files) == 0 {
			t.Fatalf("no code in %s", folder)
		}
		for _, file := range files {
			if !strings.HasSuffix(file, "_test.go") && filepath.Base(file) != "version.go" {
				writeTokens(t, digest, file)
			}
		}
	}
	want := hex.EncodeToString(digest.Sum(nil)[:8])
	if !*update {
		if attribute.Version != want {
			t.Error("the code that makes columns has changed; run: go test ./internal/attribute -run Version -update")
		}
		return
	}
	source, err := os.ReadFile("version.go")
	if err == nil {
		err = os.WriteFile("version.go", []byte(strings.Replace(string(source), `"`+attribute.Version+`"`, `"`+want+`"`, 1)), 0o600)
	}
	if err != nil {
		t.Fatal(err)
	}
}

func writeTokens(t *testing.T, w io.Writer, file string) {
	t.Helper()
	source, err := os.ReadFile(file)
	if err != nil {
		t.Fatal(err)
	}
	var s scanner.Scanner
	s.Init(token.NewFileSet().AddFile(file, -1, len(source)), source, nil, 0)
	for _, kind, text := s.Scan(); kind != token.EOF; _, kind, text = s.Scan() {
		fmt.Fprintln(w, kind, text)
	}
}
