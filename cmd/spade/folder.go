package main

import (
	"fmt"
	"io"
	"iter"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/files"
	"github.com/spade/spade/internal/human"
)

// A folder holds a file for each insight, named after its rank and title.
type folder struct {
	path, extension string
	// forms returns what an insight's file may hold. The first is written,
	// unless it is empty.
	forms func(*insight.Insight) ([]string, error)
}

// written is the outcome of writing files, to be told once no progress is shown.
type written struct {
	paths  map[int]string // by rank
	strays []string       // named like ours, and of no run that we know
	err    error
}

func (w written) tell(cmd *cobra.Command) error {
	for _, path := range w.strays {
		cmd.PrintErrf("spade: warning: %s is not of this run; it was edited or came from elsewhere, so it stays\n", human.Line(path))
	}
	return w.err
}

// write writes some insights of the current result, and clears away those of
// the history's other runs, if there is a history.
func (f folder) write(insights []insight.Insight, current *insight.Result, history iter.Seq2[*insight.Run, error]) written {
	w := written{paths: make(map[int]string), err: os.MkdirAll(f.path, 0o777)}
	for i := 0; i < len(insights) && w.err == nil; i++ {
		w.paths[insights[i].Rank], w.err = f.writeOne(&insights[i])
	}
	if w.err == nil && history != nil {
		w.strays, w.err = f.clear(current, history)
	}
	return w
}

func (f folder) writeOne(in *insight.Insight) (path string, err error) {
	forms, err := f.forms(in)
	if err != nil || forms[0] == "" {
		return "", err
	}
	path = f.pathOf(in)
	return path, files.Replace(path, func(w io.Writer) error {
		_, err := io.WriteString(w, forms[0])
		return err
	})
}

var (
	notInName  = regexp.MustCompile(`[^a-z0-9]+`)
	rankedName = regexp.MustCompile(`^(0[1-9]|[1-9][0-9]+)(-[a-z0-9-]+)?$`)
)

func (f folder) pathOf(in *insight.Insight) string {
	name := fmt.Sprintf("%02d-%.60s", in.Rank, notInName.ReplaceAllString(strings.ToLower(in.Title), "-"))
	return filepath.Join(f.path, strings.TrimRight(name, "-")+f.extension)
}

// clear removes the files of earlier runs, which would pass for current ones. It
// removes only what the history holds to the letter, and returns the others.
func (f folder) clear(current *insight.Result, history iter.Seq2[*insight.Run, error]) (strays []string, err error) {
	files, err := f.read()
	if err != nil {
		return nil, err
	}
	if f.claim(files, current); len(files) == 0 {
		return nil, nil
	}
	for run, err := range history {
		if err != nil {
			return nil, err
		}
		for _, path := range f.claim(files, run.Result) {
			if err := os.Remove(path); err != nil {
				return nil, err
			}
		}
	}
	return slices.Sorted(maps.Keys(files)), nil
}

// read returns the content of the files that are named like ours, by path.
func (f folder) read() (map[string]string, error) {
	entries, err := os.ReadDir(f.path)
	files := make(map[string]string)
	for _, entry := range entries {
		if name, ok := strings.CutSuffix(entry.Name(), f.extension); ok && rankedName.MatchString(name) && entry.Type().IsRegular() {
			path := filepath.Join(f.path, entry.Name())
			if content, err := os.ReadFile(path); err == nil {
				files[path] = string(content)
			}
		}
	}
	return files, err
}

// claim takes those of r out of files, and returns their paths.
func (f folder) claim(files map[string]string, r *insight.Result) (paths []string) {
	for _, in := range r.Insights {
		path := f.pathOf(&in)
		if content, ok := files[path]; ok {
			if forms, err := f.forms(&in); err == nil && slices.Contains(forms, content) {
				delete(files, path)
				paths = append(paths, path)
			}
		}
	}
	return paths
}
