package spade

import (
	"context"
	"io"
	"path/filepath"
	"strings"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/analysis"
	"github.com/spade/spade/internal/export"
	"github.com/spade/spade/internal/files"
	"github.com/spade/spade/internal/usage"
)

// Export writes the facts of the one fact set that o names, with their attributes,
// to a file whose name ends in .csv or .sqlite. It replaces no database but an
// earlier export. The result has no insights: it says what the table rests on.
func (s *Source) Export(ctx context.Context, path string, o Options) (_ *insight.Result, err error) {
	defer s.diagnose(ctx, &err)
	if err := o.checkOneSet(); err != nil {
		return nil, err
	}
	write := map[string]exporter{".csv": exportCSV, ".sqlite": export.SQLite}[strings.ToLower(filepath.Ext(path))]
	if write == nil {
		return nil, usage.Errorf("--out %q must name a file that ends in .csv or .sqlite", path)
	}
	if err := s.checkExport(path); err != nil {
		return nil, err
	}
	p, err := s.plan(ctx, o, false)
	if err != nil {
		return nil, err
	}
	a, err := p.open(ctx)
	if err != nil {
		return nil, err
	}
	defer a.Close()
	table, err := a.Table(ctx, a.FirstSet())
	if err != nil {
		return nil, err
	}
	if err := s.checkExport(path); err != nil { // a crawl is long enough for a cache to appear there
		return nil, err
	}
	notes, err := write(ctx, path, table)
	if err != nil {
		return nil, err
	}
	table.Result.Warnings = append(table.Result.Warnings, notes...)
	return table.Result, nil
}

// An exporter writes a table to a file, and returns notes on what it left out.
type exporter func(ctx context.Context, path string, t *analysis.FactTable) (notes []string, err error)

func exportCSV(ctx context.Context, path string, t *analysis.FactTable) (notes []string, err error) {
	err = files.Replace(path, func(w io.Writer) (err error) {
		notes, err = export.CSV(ctx, w, t)
		return err
	})
	return notes, err
}

func (s *Source) checkExport(path string) error {
	if export.IsDatabase(path) {
		return nil
	}
	return s.checkOutput("--out", path)
}
