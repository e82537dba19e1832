package cachedb

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"
)

var testOptions = Options{Endpoint: "http://example.org/sparql"}

// must returns its first argument, given the test, if there is no error.
func must[T any](value T, err error) func(testing.TB) T {
	return func(t testing.TB) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

func always(_, _ time.Time) bool { return true }

func openAt(t testing.TB, path string) *Cache {
	c := must(Open(path, testOptions))(t)
	t.Cleanup(func() { c.Close() })
	return c
}

func openTemporary(t testing.TB) *Cache { return openAt(t, filepath.Join(t.TempDir(), "cache.db")) }

func TestOpenRefusesOtherFilesAndLeavesThemAlone(t *testing.T) {
	database := func(statements string) func(string) {
		return func(path string) {
			db := connect(path, "")
			defer db.Close()
			must(db.Exec(statements))(t)
		}
	}
	ours := func(o Options, statements string) func(string) {
		return func(path string) {
			must(Open(path, o))(t).Close()
			database(statements)(path)
		}
	}
	text := func(s string) func(string) {
		return func(path string) { must(0, os.WriteFile(path, []byte(s), 0o600))(t) }
	}
	cut := func(path string) {
		ours(testOptions, "")(path)
		must(0, os.Truncate(path, 5000))(t)
	}
	for name, test := range map[string]struct {
		make func(path string)
		want error
	}{
		"text":             {text(strings.Repeat("my thesis\n", 500)), errForeign},
		"one byte":         {text("x"), errForeign},
		"another database": {database(`CREATE TABLE t (x); INSERT INTO t VALUES (1)`), errForeign},
		"one with a log":   {database(`PRAGMA journal_mode = WAL; PRAGMA application_id = 7; CREATE TABLE source (name)`), errForeign},
		"another endpoint": {ours(Options{Endpoint: "http://example.com/sparql"}, ""), errOtherEndpoint},
		"other graphs":     {ours(Options{Endpoint: testOptions.Endpoint, Graphs: []string{"urn:g"}}, ""), errOtherEndpoint},
		"newer":            {ours(testOptions, `PRAGMA user_version = 2`), errNewer},
		"cut short":        {cut, ErrDamaged},
	} {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			path := filepath.Join(dir, "file")
			test.make(path)
			before := must(os.ReadFile(path))(t)
			_, err := Open(path, testOptions)
			if !errors.Is(err, test.want) || !strings.Contains(err.Error(), path) || !strings.Contains(err.Error(), "--cache") {
				t.Errorf("got %v, want %v with the path and advice", err, test.want)
			}
			if !bytes.Equal(before, must(os.ReadFile(path))(t)) {
				t.Error("the file changed")
			}
			if files := must(os.ReadDir(dir))(t); len(files) != 1 && !errors.Is(err, ErrDamaged) {
				t.Errorf("left %v", files)
			}
		})
	}
	if _, err := Open(t.TempDir(), testOptions); !errors.Is(err, errForeign) {
		t.Errorf("a folder: %v", err)
	}
}

func TestMustExistCreatesNothing(t *testing.T) {
	dir := t.TempDir()
	_, err := Open(filepath.Join(dir, "new", "cache.db"), Options{Endpoint: testOptions.Endpoint, MustExist: true})
	if files := must(os.ReadDir(dir))(t); !errors.Is(err, ErrMissing) || len(files) > 0 {
		t.Errorf("got %v, and %v", err, files)
	}
}

func TestOddFileNames(t *testing.T) {
	for _, name := range []string{"a?mode=ro", "b#c", "100%41 é", "file:x", ":memory:"} {
		path := filepath.Join(t.TempDir(), name)
		openAt(t, path).Close()
		if info := must(os.Stat(path))(t); info.Size() == 0 || info.Mode().Perm() != 0o600 {
			t.Errorf("%q: %d bytes, mode %v", name, info.Size(), info.Mode())
		}
	}
}

func TestPasswordsAreNotStored(t *testing.T) {
	o := Options{Endpoint: "http://ada:hunter2@example.org/sparql"}
	path := filepath.Join(t.TempDir(), "cache.db")
	must(Open(path, o))(t).Close()
	if bytes.Contains(must(os.ReadFile(path))(t), []byte("hunter2")) || must(DefaultPath(o))(t) != must(DefaultPath(testOptions))(t) {
		t.Error("the password reached the file or its name")
	}
}

func TestDefaultPathDependsOnEndpointAndGraphs(t *testing.T) {
	path := func(endpoint string, graphs ...string) string {
		return must(DefaultPath(Options{Endpoint: endpoint, Graphs: graphs}))(t)
	}
	a := path("http://x/a", "urn:1", "urn:2")
	if a != path("http://x/a", "urn:2", "urn:1") || a == path("http://x/a", "urn:1") || path("http://x/a/b") == path("http://x/a-b") {
		t.Error("paths do not follow the data")
	}
	if hostile := path("http://x/../../" + strings.Repeat("y", 500)); filepath.Dir(hostile) != filepath.Dir(a) || len(filepath.Base(hostile)) > 100 {
		t.Errorf("got %s", hostile)
	}
}

func TestManyCreateOneFileAtOnce(t *testing.T) {
	for range 10 {
		path := filepath.Join(t.TempDir(), "cache.db")
		var wg sync.WaitGroup
		for range 4 {
			wg.Go(func() {
				c, err := Open(path, testOptions)
				if err != nil {
					t.Error(err)
					return
				}
				c.Close()
			})
		}
		wg.Wait()
	}
}

func TestOneWriterAtATime(t *testing.T) {
	first := openTemporary(t)
	link := filepath.Join(t.TempDir(), "link")
	must(0, os.Symlink(first.Path(), link))(t)
	second := openAt(t, link)

	release := must(first.Lock())(t)
	w := must(first.Begin("task", always))(t)
	for _, c := range []*Cache{first, second} {
		if _, err := c.Begin("other", always); !errors.Is(err, ErrLocked) {
			t.Errorf("a second writer: %v", err)
		}
	}
	must(second.Crawls())(t)
	w.Close()
	if _, err := second.Lock(); !errors.Is(err, ErrLocked) {
		t.Errorf("closing the writer freed the outer lock: %v", err)
	}
	release()
	must(second.Begin("task", always))(t).Close()
}
