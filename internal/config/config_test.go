package config

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/spf13/pflag"
	"golang.org/x/text/encoding/unicode"
)

// apply runs "watch" with a file jobs/job.toml, and lists what is set afterwards.
func apply(t *testing.T, content string, arguments ...string) string {
	t.Chdir(t.TempDir())
	_ = os.Mkdir("jobs", 0o700)
	if err := os.WriteFile("jobs/job.toml", []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	watch, diff := pflag.NewFlagSet("watch", pflag.PanicOnError), pflag.NewFlagSet("diff", pflag.PanicOnError)
	watch.Int("max-facts", 0, "")
	watch.StringArray("class", nil, "")
	watch.String("feed", "", "")
	watch.Duration("every", 0, "")
	watch.Bool("once", false, "")
	diff.Bool("exit-code", false, "")
	_ = watch.Parse(arguments)

	schema := Schema{Commands: map[string]*pflag.FlagSet{"watch": watch, "diff": diff}, Paths: []string{"feed"}, Exclusive: [][]string{{"every", "once"}}}
	got, err := schema.Apply("watch", "jobs/job.toml")
	if err != nil {
		return err.Error()
	}
	watch.Visit(func(f *pflag.Flag) { got += fmt.Sprintf(" %s=%s", f.Name, f.Value) })
	return got
}

const job = `endpoint = "wikidata" # é
class = ["a", 'b']
max_facts = 1_000
exit-code = true
feed = "top.xml"

[watch]
every = "24h"
feed = "news.xml"
`

func TestFileAsPeopleSaveIt(t *testing.T) {
	windows := strings.ReplaceAll(job, "\n", "\r\n")
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(windows)
	for _, content := range []string{job, "\uFEFF" + windows, wide} {
		if got, want := apply(t, content), "wikidata class=[a,b] every=24h0m0s feed=jobs/news.xml max-facts=1000"; got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestFlagsOverEnvironmentOverFile(t *testing.T) {
	t.Setenv("SPADE_ENDPOINT", "dbpedia")
	t.Setenv("SPADE_CLASS", "c\nd")
	t.Setenv("SPADE_FEED", "here.xml")
	t.Setenv("SPADE_MAX_FACTS", "2")
	if got, want := apply(t, job, "--max-facts=3", "--once"), "dbpedia class=[c,d] feed=here.xml max-facts=3 once=true"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if t.Setenv("SPADE_MAX_FACTS", "many"); !strings.HasPrefix(apply(t, job), "SPADE_MAX_FACTS: invalid") {
		t.Errorf("got %s", apply(t, job))
	}
}

func TestMistakesNameTheirLine(t *testing.T) {
	for content, want := range map[string]string{
		`klass = "a"`:                      `:2: unknown key "klass"`,
		"[watch]\nexit-code = true":        `:3: unknown key "exit-code"`,
		"[wach]":                           `:2: unknown table "wach"`,
		`watch.once = true`:                `:2: unknown key "watch.once"`,
		`token = "secret"`:                 `:2: credentials`,
		`every = 24h`:                      `:2: `,
		`every = "daily"`:                  `:2: invalid argument "daily"`,
		`feed = "C:\users"`:                `:2: `,
		`max-facts = [1, 2]`:               `:2: "max-facts" takes one value`,
		`endpoint = []`:                    `:2: "endpoint" takes one value`,
		`class = [["a"]]`:                  `:2: "class" must be`,
		"max-facts = 1\n\nmax_facts = 2\n": `:4: "max_facts" is there twice`,
	} {
		if got := apply(t, "# a job\n"+content); !strings.HasPrefix(got, "jobs/job.toml"+want) || strings.Contains(got, "secret") {
			t.Errorf("%s: got %s, want %s", content, got, want)
		}
	}
}
