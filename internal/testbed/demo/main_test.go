package main

import (
	"bufio"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spade/spade/endpoint"
	"github.com/spade/spade/internal/testbed"
	"github.com/spade/spade/internal/testbed/gen"
)

func TestRun_BadArguments(t *testing.T) {
	missing := filepath.Join(t.TempDir(), "missing")
	for _, tt := range []struct {
		args []string
		want error
	}{
		{nil, errUsage},
		{[]string{"-colour"}, errUsage},
		{[]string{"-serve", "a.nt", "b.nt"}, errUsage},
		{[]string{"-serve", missing}, os.ErrNotExist},
		{[]string{missing}, os.ErrNotExist},
	} {
		if err := run(t.Context(), tt.args, io.Discard, io.Discard); !errors.Is(err, tt.want) {
			t.Errorf("%q: got %v, want %v", tt.args, err, tt.want)
		}
	}
}

func TestRun_ServesUntilInterrupted(t *testing.T) {
	testbed.NeedItself(t, testbed.Fuseki)
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	out, stdout := io.Pipe()
	go func() { stdout.CloseWithError(run(ctx, []string{"-serve"}, stdout, io.Discard)) }()
	url, err := bufio.NewReader(out).ReadString('\n')
	if err != nil {
		t.Fatal(err)
	}
	c, err := endpoint.New(strings.TrimSpace(url), endpoint.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if found, err := c.Ask(ctx, "ASK { ?e a <"+gen.DemoNamespace+"Executive> }"); !found {
		t.Errorf("no executive is served: %v", err)
	}
	interrupt()
	if _, err := io.ReadAll(out); err != nil {
		t.Errorf("after the interrupt: %v", err)
	}
}
