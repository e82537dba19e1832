package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/testbed"
	"github.com/spade/spade/internal/testbed/fault"
)

// asProgram is the variable that makes the test binary the program itself.
const asProgram = "RUN_AS_SPADE"

func TestMain(m *testing.M) {
	if os.Getenv(asProgram) != "" {
		main()
	}
	m.Run()
}

// A user runs the program in a folder that is also their home, so that it holds
// every file the program writes.
type user struct {
	t    *testing.T
	home string
	env  []string
}

func newUser(t *testing.T, env ...string) *user {
	home := t.TempDir()
	return &user{t, home, append(env, asProgram+"=1", "HOME="+home, "GORACE=atexit_sleep_ms=0", "GOCOVERDIR="+os.Getenv("GOCOVERDIR"))}
}

func (u *user) command(args ...string) *exec.Cmd {
	program, err := os.Executable()
	check(u.t, err)
	cmd := exec.CommandContext(u.t.Context(), program, args...)
	cmd.Dir, cmd.Env = u.home, u.env
	return cmd
}

// An outcome is all that a run shows.
type outcome struct {
	status         int
	stdout, stderr string
}

// start starts the program, and returns a function that waits for its end.
func (u *user) start(args ...string) (*os.Process, func() outcome) {
	var stdout, stderr strings.Builder
	cmd := u.command(args...)
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	check(u.t, cmd.Start())
	return cmd.Process, func() outcome {
		_ = cmd.Wait() // the status tells
		return outcome{cmd.ProcessState.ExitCode(), stdout.String(), stderr.String()}
	}
}

func (u *user) try(args ...string) outcome {
	_, wait := u.start(args...)
	return wait()
}

func (u *user) expect(status int, args ...string) outcome {
	u.t.Helper()
	got := u.try(args...)
	if got.status != status {
		u.t.Fatalf("spade %q: status %d, want %d\n%s%.2000s", args, got.status, status, got.stderr, got.stdout)
	}
	return got
}

// run returns the output of a command that must succeed.
func (u *user) run(args ...string) string {
	u.t.Helper()
	return u.expect(exitDone, args...).stdout
}

// fails expects a status, no output, and one line of error that holds want.
func (u *user) fails(status int, want string, args ...string) {
	u.t.Helper()
	got := u.try(args...)
	line, ok := strings.CutPrefix(got.stderr, "spade: ")
	if got.status != status || got.stdout != "" || !ok || strings.Count(line, "\n") != 1 || !strings.Contains(line, want) {
		u.t.Errorf("spade %q: got status %d, want %d and one line with %q\n%s%.500s", args, got.status, status, want, got.stderr, got.stdout)
	}
}

func (u *user) analyze(endpoint string, flags ...string) *insight.Result {
	u.t.Helper()
	return decode[*insight.Result](u.t, u.run(append([]string{"analyze", endpoint, "--format", "json"}, flags...)...))
}

// verifies expects the endpoint to agree with every insight of the last run.
func (u *user) verifies(endpoint string) {
	u.t.Helper()
	got := u.try("verify", endpoint, "--format", "json")
	if got.stdout == "" {
		u.t.Fatalf("verify: %+v", got)
	}
	verdicts := decode[verification](u.t, got.stdout).Verdicts
	if got.status != exitDone || len(verdicts) == 0 {
		u.t.Errorf("verify: status %d and %d verdicts: %s", got.status, len(verdicts), got.stderr)
	}
	for _, v := range verdicts {
		if v.Outcome != insight.Agrees {
			u.t.Errorf("verify: %s", describeVerdicts([]insight.Verdict{v}))
		}
	}
}

func (u *user) path(name string) string { return filepath.Join(u.home, name) }

func (u *user) write(name, content string) {
	check(u.t, os.WriteFile(u.path(name), []byte(content), 0o600))
}

func (u *user) read(name string) string {
	u.t.Helper()
	content, err := os.ReadFile(u.path(name))
	check(u.t, err)
	return string(content)
}

// files returns the content of every file in a folder and below it, by name.
func (u *user) files(folder string) map[string]string {
	files := make(map[string]string)
	err := fs.WalkDir(os.DirFS(u.home), folder, func(name string, entry fs.DirEntry, err error) error {
		if err == nil && entry.Type().IsRegular() {
			files[name] = u.read(name)
		}
		return err
	})
	if !errors.Is(err, fs.ErrNotExist) {
		check(u.t, err)
	}
	return files
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// decode also fails if the text has a field that T lacks.
func decode[T any](t *testing.T, text string) (value T) {
	t.Helper()
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&value); err != nil {
		t.Fatalf("%v in\n%.500s", err, text)
	}
	return value
}

func contains(t *testing.T, text string, wants ...string) {
	t.Helper()
	for _, want := range wants {
		if !strings.Contains(text, want) {
			t.Errorf("%q is missing from\n%.2000s", want, text)
		}
	}
}

// sameInsights allows only for the order in which numbers were added up, and for
// queries that name another graph.
func sameInsights(t *testing.T, want, got *insight.Result) {
	t.Helper()
	if len(want.Insights) == 0 {
		t.Fatal("there is no insight to compare")
	}
	queries := cmpopts.IgnoreFields(insight.Insight{}, "SPARQL", "LabelledSPARQL")
	if diff := cmp.Diff(titles(want), titles(got)); diff != "" {
		t.Errorf("other insights (-want +got):\n%s", diff)
	} else if diff := cmp.Diff(want.Insights, got.Insights, cmpopts.EquateApprox(1e-9, 0), queries); diff != "" {
		t.Errorf("other figures (-want +got):\n%.4000s", diff)
	}
}

func titles(r *insight.Result) (titles []string) {
	for _, in := range r.Insights {
		titles = append(titles, in.Title)
	}
	return titles
}

func involves(in insight.Insight, property string) bool {
	id := "<" + cafeTerms + property + ">"
	return in.Measure != nil && strings.Contains(in.Measure.ID, id) ||
		slices.ContainsFunc(in.Dimensions, func(d insight.Dimension) bool { return strings.Contains(d.ID, id) })
}

const (
	cafeTerms = "http://cafes.example/terms/"
	cafeClass = cafeTerms + "Cafe"
	cafeCount = 240
)

// cafes returns fictional cafés, as many in each district. Takings are highest
// at the harbour, terraces have the most seats, and older cafés are dearer.
func cafes() io.Reader {
	var out strings.Builder
	add := func(subject, property, object string) { fmt.Fprintf(&out, "%s <%s> %s .\n", subject, property, object) }
	integer := func(n int) string { return fmt.Sprintf(`"%d"^^<http://www.w3.org/2001/XMLSchema#integer>`, n) }
	district := func(i int) string { return fmt.Sprintf("<http://cafes.example/district/%d>", i) }
	for i, names := range [][2]string{{"Harbour", "Port"}, {"Market", "Marché"}, {"Old Town", "Vieille Ville"}, {"Station", "Gare"}} {
		add(district(i), "http://www.w3.org/2000/01/rdf-schema#label", `"`+names[0]+`"@en`)
		add(district(i), "http://www.w3.org/2000/01/rdf-schema#label", `"`+names[1]+`"@fr`)
	}
	random := rand.New(rand.NewPCG(1, 1))
	for i := range cafeCount {
		cafe, style, opened := fmt.Sprintf("<http://cafes.example/cafe/%d>", i), random.IntN(3), 1970+random.IntN(50)
		add(cafe, "http://www.w3.org/1999/02/22-rdf-syntax-ns#type", "<"+cafeClass+">")
		add(cafe, cafeTerms+"district", district(i%4))
		add(cafe, cafeTerms+"style", []string{`"terrace"`, `"counter"`, `"lounge"`}[style])
		add(cafe, cafeTerms+"opened", fmt.Sprintf(`"%d-05-01"^^<http://www.w3.org/2001/XMLSchema#date>`, opened))
		add(cafe, cafeTerms+"takings", integer([]int{3000, 1200, 1000, 900}[i%4]+random.IntN(400)))
		add(cafe, cafeTerms+"seats", integer([]int{80, 15, 35}[style]+random.IntN(30)))
		add(cafe, cafeTerms+"price", integer(200+8*(2020-opened)+random.IntN(120)))
	}
	return strings.NewReader(out.String())
}

// A site is the cafés on a real engine, behind a proxy that counts requests and
// can add faults, with a user who has no cache yet.
type site struct {
	*user
	*fault.Proxy
	data *testbed.Dataset
}

func newSite(t *testing.T) site {
	t.Parallel()
	data := testbed.Serve(t, testbed.Oxigraph, cafes())
	return site{newUser(t), fault.Serve(t, data.URL, fault.Plan{}), data}
}

// cost returns the number of requests that are sent during work.
func (s site) cost(work func()) int {
	before := len(s.Requests())
	work()
	return len(s.Requests()) - before
}

// behind returns the URL of a server that passes on the requests that admit accepts.
func (s site) behind(admit func(http.ResponseWriter, *http.Request) bool) string {
	target, err := url.Parse(s.URL)
	check(s.t, err)
	forward := httputil.NewSingleHostReverseProxy(target)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if admit(w, r) {
			forward.ServeHTTP(w, r)
		}
	}))
	s.t.Cleanup(server.Close)
	return server.URL
}

func (s site) update(update string) {
	check(s.t, s.data.Update(s.t.Context(), "PREFIX : <"+cafeTerms+">\n"+update))
}

// raise changes every number of the graph.
func (s site) raise() {
	s.update(`DELETE { ?s ?p ?old } INSERT { ?s ?p ?new } WHERE { ?s ?p ?old FILTER isNumeric(?old) BIND(?old * 2 AS ?new) }`)
}
