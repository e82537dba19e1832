package main

import (
	"io"
	"iter"
	"strings"

	"github.com/spf13/cobra"

	"github.com/spade/spade"
	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/files"
	"github.com/spade/spade/internal/report"
	"github.com/spade/spade/internal/report/page"
)

// fileFlags name the files that are written beside what is printed.
type fileFlags struct{ html, vegaLite string }

func (f *fileFlags) register(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.html, "html", "", "also write a self-contained report to `FILE`")
	cmd.Flags().StringVar(&f.vegaLite, "vega-lite", "", "also write each chart's Vega-Lite specification into `DIR`")
}

// check finds before a crawl what would otherwise fail after it.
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

// write writes the files of r. The history is nil for a result that is no run.
func (f *fileFlags) write(r *insight.Result, history iter.Seq2[*insight.Run, error]) written {
	if f.html != "" {
		if err := files.Replace(f.html, func(w io.Writer) error { return page.Write(w, r, nil) }); err != nil {
			return written{err: err}
		}
	}
	if f.vegaLite == "" {
		return written{}
	}
	return folder{path: f.vegaLite, extension: ".vl.json", forms: vegaLite}.write(r.Insights, r, history)
}

func vegaLite(in *insight.Insight) ([]string, error) {
	var specification strings.Builder
	err := report.VegaLite(&specification, in)
	return []string{specification.String()}, err
}
