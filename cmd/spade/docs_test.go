package main

import (
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/pflag"

	"github.com/spade/spade/internal/testbed"
	"github.com/spade/spade/internal/testbed/gen"
)

// An example is a line of a code block that starts with "spade" or "$ spade".
// One with ENDPOINT in it is a synopsis, and no example.
var (
	exampleLine = regexp.MustCompile(`(?m)^[ \t]*(?:\$ )?(?:\./)?spade (.*)$`)
	shellWord   = regexp.MustCompile(`'[^']*'|"[^"]*"|\S+`)
	demoNames   = []string{"http://localhost:3030/demo", "$DEMO"}
)

// examples returns the arguments of each example in a text, up to any pipe,
// redirection or comment.
func examples(text string) (all [][]string) {
	for _, match := range exampleLine.FindAllStringSubmatch(strings.ReplaceAll(text, "\\\n", " "), -1) {
		if strings.Contains(match[1], "ENDPOINT") {
			continue
		}
		var args []string
		for _, word := range shellWord.FindAllString(match[1], -1) {
			if strings.ContainsAny(word[:1], "|>#&;") {
				break
			}
			args = append(args, strings.Trim(word, `'"`))
		}
		all = append(all, args)
	}
	return all
}

// manual returns the text of each page of the documentation, and of each help.
func manual(t *testing.T) map[string]string {
	pages := map[string]string{"help": newRoot(io.Discard, io.Discard).Example}
	for _, cmd := range endpointCommands() {
		pages["help"] += "\n" + cmd.Example
	}
	top, _ := filepath.Glob("../../*.md")
	docs, _ := filepath.Glob("../../docs/*.md")
	for _, path := range append(top, docs...) {
		text, err := os.ReadFile(path)
		check(t, err)
		pages[filepath.Base(path)] = string(text)
	}
	return pages
}

func TestExamplesAreWellFormed(t *testing.T) {
	for page, text := range manual(t) {
		for _, args := range examples(text) {
			root := newRoot(io.Discard, io.Discard)
			cmd, rest, err := root.Find(args)
			if err == nil {
				cmd.InitDefaultHelpFlag()
				cmd.InitDefaultVersionFlag()
				err = cmd.ParseFlags(rest)
			}
			if err == nil && cmd == root {
				err = noCommand(root, root.Flags().Args())
			}
			if err != nil {
				t.Errorf("%s: spade %q: %v", page, args, err)
			}
		}
	}
}

// The examples of a page that name the demo run in order, as one user's.
func TestExamplesRunOnTheDemo(t *testing.T) {
	t.Parallel()
	url := testbed.Serve(t, testbed.Fuseki, gen.Demo(1).Reader()).URL
	ran := 0
	for page, text := range manual(t) {
		u := newUser(t)
		for _, args := range examples(text) {
			i := slices.IndexFunc(args, func(arg string) bool { return slices.Contains(demoNames, arg) })
			if i < 0 || args[0] == "explore" || args[0] == "watch" && !slices.Contains(args, "--once") {
				continue
			}
			args[i] = url
			if got := u.try(args...); got.status != exitDone {
				t.Errorf("%s: spade %q: status %d: %s", page, args, got.status, got.stderr)
			}
			ran++
		}
	}
	if ran == 0 {
		t.Error("no example names the demo")
	}
}

// A transcript is a code block with one command and what it prints.
var transcript = regexp.MustCompile("(?s)```console\n(\\$ spade [^\n]*\n).*?```")

// With -update, the tour's transcripts are written anew. They hold the date and
// today's wording, so nothing is held against them.
func TestRewriteTour(t *testing.T) {
	if !*update {
		t.Skip("runs only with -update")
	}
	u, url := newUser(t), testbed.Serve(t, testbed.Fuseki, gen.Demo(1).Reader()).URL
	tour := transcript.ReplaceAllStringFunc(manual(t)["tour.md"], func(block string) string {
		line := transcript.FindStringSubmatch(block)[1]
		printed := u.run(examples(strings.ReplaceAll(line, "$DEMO", url))[0]...)
		return "```console\n" + line + printed + "```"
	})
	check(t, os.WriteFile("../../docs/tour.md", []byte(tour), 0o666))
}

func TestEveryFlagIsDocumented(t *testing.T) {
	page := manual(t)["commands.md"]
	for _, cmd := range endpointCommands() {
		contains(t, page, "spade "+cmd.Name())
		cmd.Flags().VisitAll(func(flag *pflag.Flag) {
			if !regexp.MustCompile("`--" + flag.Name + "[ `=]").MatchString(page) {
				t.Errorf("commands.md lacks --%s of %s", flag.Name, cmd.Name())
			}
		})
	}
}
