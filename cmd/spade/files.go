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

	"github.com/spade/spade"
	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/files"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/report"
	"github.com/spade/spade/internal/report/page"
)

// fileFlags name the files that are written beside what is printed.
type fileFlags struct{ html, vegaLite string }

func (f *fileFlags) register(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.html, "html", "", "also write a self-contained report to `FILE`")
	cmd.Flags().StringVar(&f.vegaLite, "vega-lite", "", "also write each chart's Vega-Lite specification into `DIR`")
}

// check fails before the crawl if a file could not be written after it.
func (f *fileFlags) check(s *spade.Source) error {
	if err := checkOutput(s, "--html", f.html, files.CheckFile); err != nil {
		return err
	}
	return checkOutput(s, "--vega-lite", f.vegaLite, files.CheckFolder)
}

func checkOutput(s *spade.Source, flag, path string, check func(path, cache string) error) error {
	if path == "" {
		return nil
	}
	cache, err := s.CachePath()
	if err != nil {
		return err
	}
	if err := check(path, cache); err != nil {
		return usagef("%s %s: %v", flag, path, err)
	}
	return nil
}

// write writes the files of r. history is nil if r is not a stored run.
func (f *fileFlags) write(r *insight.Result, history iter.Seq2[*insight.Run, error]) writeResult {
	if f.html != "" {
		if err := files.Replace(f.html, func(w io.Writer) error { return page.Write(w, r, nil) }); err != nil {
			return writeResult{err: err}
		}
	}
	if f.vegaLite == "" {
		return writeResult{}
	}
	return folder{path: f.vegaLite, extension: ".vl.json", contents: vegaLite}.write(r.Insights, r, history)
}

func vegaLite(in *insight.Insight) ([]string, error) {
	var specification strings.Builder
	err := report.VegaLite(&specification, in)
	return []string{specification.String()}, err
}

// A folder holds a file for each insight, named after its rank and title.
type folder struct {
	path, extension string
	// contents returns each text that Spade may have written for an insight. The first is
	// written now, unless it is empty.
	contents func(*insight.Insight) ([]string, error)
}

// A writeResult is the outcome of writing files. It is printed once the progress bar is gone.
type writeResult struct {
	paths   map[int]string // by rank
	unknown []string       // files that are named like ours, but match no stored run
	err     error
}

func (w writeResult) print(cmd *cobra.Command) error {
	for _, path := range w.unknown {
		cmd.PrintErrf("spade: warning: %s is not of this run; it was edited or came from elsewhere, so it stays\n", human.Line(path))
	}
	return w.err
}

// write writes a file for each of insights, which are among those of current. Given a
// history, it also removes the files of its other runs.
func (f folder) write(insights []insight.Insight, current *insight.Result, history iter.Seq2[*insight.Run, error]) writeResult {
	w := writeResult{paths: make(map[int]string), err: os.MkdirAll(f.path, 0o777)}
	for i := 0; i < len(insights) && w.err == nil; i++ {
		w.paths[insights[i].Rank], w.err = f.writeOne(&insights[i])
	}
	if w.err == nil && history != nil {
		w.unknown, w.err = f.removeStale(current, history)
	}
	return w
}

func (f folder) writeOne(in *insight.Insight) (path string, err error) {
	contents, err := f.contents(in)
	if err != nil || contents[0] == "" {
		return "", err
	}
	path = f.pathOf(in)
	return path, files.Replace(path, func(w io.Writer) error {
		_, err := io.WriteString(w, contents[0])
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

// removeStale removes the files of earlier runs, which would look current. It removes only
// those that match a stored run exactly, so edited files stay. It returns their paths.
func (f folder) removeStale(current *insight.Result, history iter.Seq2[*insight.Run, error]) (unknown []string, err error) {
	files, err := f.read()
	if err != nil {
		return nil, err
	}
	if f.takeMatching(files, current); len(files) == 0 {
		return nil, nil
	}
	for run, err := range history {
		if err != nil {
			return nil, err
		}
		for _, path := range f.takeMatching(files, run.Result) {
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

// takeMatching deletes from files the entries that match an insight of r, and returns their paths.
func (f folder) takeMatching(files map[string]string, r *insight.Result) (paths []string) {
	for _, in := range r.Insights {
		path := f.pathOf(&in)
		if content, ok := files[path]; ok {
			if contents, err := f.contents(&in); err == nil && slices.Contains(contents, content) {
				delete(files, path)
				paths = append(paths, path)
			}
		}
	}
	return paths
}
