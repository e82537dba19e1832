package testbed

import (
	"context"
	"fmt"
	"html"
	"io"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// An Operator is a step of the plan by which Blazegraph ran a query.
type Operator struct {
	Name, Pattern string
	// Lookups counts its uses of an index, and Triples what they read.
	Lookups, Triples int
}

var (
	tableCell = regexp.MustCompile(`(?s)<t[dh][^>]*>(.*?)</t[dh]\s*>`)
	htmlTag   = regexp.MustCompile(`<[^>]*>`)
)

// Explain has a dataset of Blazegraph run a query, and returns what it did. It
// keeps no figures of a query that ends at once, so there may be no operators.
func (d *Dataset) Explain(ctx context.Context, query string) (operators []Operator, err error) {
	for try := 0; try < 10 && len(operators) == 0 && err == nil; try++ {
		operators, err = d.explain(ctx, query)
	}
	return operators, err
}

func (d *Dataset) explain(ctx context.Context, query string) ([]Operator, error) {
	form := url.Values{"query": {query}, "explain": {"details"}}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, d.URL, strings.NewReader(form.Encode()))
	if err != nil {
		return nil, err
	}
	request.Header.Set("Content-Type", "application/x-www-form-urlencoded; charset=UTF-8")
	response, err := direct.Do(request)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	page, err := io.ReadAll(response.Body)
	if err != nil {
		return nil, err
	}
	var heads []string
	var operators []Operator
	for row := range strings.SplitSeq(string(page), "<tr") {
		var cells []string
		for _, cell := range tableCell.FindAllStringSubmatch(row, -1) {
			cells = append(cells, html.UnescapeString(htmlTag.ReplaceAllString(cell[1], "")))
		}
		under := func(head string) string { return cells[slices.Index(heads, head)] }
		if slices.Contains(cells, "accessPathUnitsIn") {
			heads = cells
		} else if heads != nil && len(cells) == len(heads) && under("bopId") != "total" {
			o := Operator{Name: under("bopSummary"), Pattern: under("predSummary")}
			o.Lookups, _ = strconv.Atoi(under("accessPathCount")) // empty for one that never ran
			o.Triples, _ = strconv.Atoi(under("accessPathUnitsIn"))
			operators = append(operators, o)
		}
	}
	if len(operators) == 0 && !strings.Contains(string(page), "query already terminated") {
		return nil, fmt.Errorf("%s: %s, and no plan: …%s", d.URL, response.Status, page[max(0, len(page)-500):])
	}
	return operators, nil
}
