package main

import (
	"encoding/json"
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/summary"
)

var update = flag.Bool("update", false, "rewrite the golden files and the tour")

// golden holds lines, in any order, against a file in testdata.
func golden(t *testing.T, name string, lines []string) {
	t.Helper()
	slices.Sort(lines)
	path, got := filepath.Join("testdata", name), strings.Join(lines, "\n")+"\n"
	if *update {
		check(t, os.WriteFile(path, []byte(got), 0o666))
	}
	want, err := os.ReadFile(path)
	check(t, err)
	if diff := cmp.Diff(strings.Split(string(want), "\n"), strings.Split(got, "\n")); diff != "" {
		t.Errorf("%s (-promised +now):\n%sLines may be added, by go test ./cmd/spade -run Promised -update. None may change or go.", path, diff)
	}
}

func endpointCommands() []*cobra.Command {
	return slices.DeleteFunc(newRoot(io.Discard, io.Discard).Commands(), func(cmd *cobra.Command) bool {
		return !strings.Contains(cmd.Use, "ENDPOINT")
	})
}

func TestPromisedFlags(t *testing.T) {
	var lines []string
	for _, cmd := range endpointCommands() {
		cmd.Flags().VisitAll(func(f *pflag.Flag) {
			name, kind := "--"+f.Name, f.Value.Type()
			if f.Shorthand != "" {
				name += " -" + f.Shorthand
			}
			if format, ok := f.Value.(*formatFlag); ok {
				kind = strings.Join(format.choices, "|")
			}
			lines = append(lines, fmt.Sprintf("%s %s %s default %q", cmd.Name(), name, kind, f.DefValue))
		})
	}
	golden(t, "flags.txt", lines)
}

// The other tests decode what the commands print into these types, strictly.
func TestPromisedJSON(t *testing.T) {
	for name, printed := range map[string]reflect.Type{
		"analyze":   reflect.TypeFor[insight.Result](),
		"dry-run":   reflect.TypeFor[estimate](),
		"aggregate": reflect.TypeFor[insight.Insight](),
		"summary":   reflect.TypeFor[summary.Summary](),
		"sparql":    reflect.TypeFor[queryListing](),
		"verify":    reflect.TypeFor[verification](),
		"history":   reflect.TypeFor[runListing](),
		"diff":      reflect.TypeFor[insight.Diff](),
	} {
		golden(t, "json/"+name+".txt", fields("", printed))
	}
}

// fields returns the path and the JSON type of all that a struct encodes.
func fields(path string, t reflect.Type) (lines []string) {
	for field := range t.Fields() {
		name, options, _ := strings.Cut(field.Tag.Get("json"), ",")
		switch {
		case field.Anonymous && name == "":
			lines = append(lines, fields(path, field.Type)...)
		case field.IsExported() && name != "-" && options != "":
			lines = append(lines, shape(path+"."+name, field.Type, " or absent")...)
		case field.IsExported() && name != "-":
			lines = append(lines, shape(path+"."+name, field.Type, "")...)
		}
	}
	return lines
}

func shape(path string, t reflect.Type, or string) []string {
	line := func(kind string) []string { return []string{path + " " + kind + or} }
	switch value := reflect.Zero(t); {
	case t == reflect.TypeFor[time.Time]():
		return line("time")
	case t == reflect.TypeFor[json.RawMessage]():
		return line("object")
	case t.Kind() == reflect.Pointer && or == "":
		return shape(path, t.Elem(), " or null")
	case t.Kind() == reflect.Pointer:
		return shape(path, t.Elem(), or)
	case t.Kind() == reflect.Slice:
		return append(line("array"), shape(path+"[]", t.Elem(), "")...)
	case t.Kind() == reflect.Struct:
		return append(line("object"), fields(path, t)...)
	case value.CanInt(), value.CanUint():
		return line("integer")
	case value.CanFloat():
		return line("number")
	default:
		return line(t.Kind().String())
	}
}

func TestBuildWithoutCgoNamesTheCause(t *testing.T) {
	t.Parallel()
	build := exec.CommandContext(t.Context(), "go", "build", "../../internal/cachedb")
	build.Env = append(os.Environ(), "CGO_ENABLED=0")
	out, err := build.CombinedOutput()
	if err == nil {
		t.Error("it built a cache that cannot be opened")
	}
	contains(t, string(out), "needs cgo", "CGO_ENABLED=1")
}
