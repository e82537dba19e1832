package page

import (
	"cmp"
	"fmt"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/report/caption"
)

// A section is one insight on the page.
type section struct {
	Number           int
	Heading, Finding string
	Drawing          drawing
	Twins            []string
	Table            table
	Query, NoQuery   string
	Editor           *editor
	Change           string
	History          []place
}

// A place is where an insight stood in one run.
type place struct {
	Rank int // 0 if it was not listed
	When string
}

// maxHistory is how many runs fit in a row on a phone.
const maxHistory = 12

func newSections(r *insight.Result, trails map[string]Trail) ([]section, error) {
	tables, err := newTables(r.Insights)
	if err != nil {
		return nil, err
	}
	sections := make([]section, len(r.Insights))
	for i := range r.Insights {
		in := &r.Insights[i]
		sections[i] = section{
			Number: cmp.Or(in.Rank, i+1), Heading: caption.Heading(in), Finding: human.Line(in.Finding),
			Drawing: newDrawing(in, cardRows, nil), Table: tables[i], Twins: twins(in.Folded),
			Query: caption.Query(in.SPARQL), NoQuery: caption.NoQuery(in),
			Editor: newEditor(r.Endpoint, cmp.Or(in.LabelledSPARQL, in.SPARQL)),
			Change: human.Line(trails[in.ID].Change), History: history(trails[in.ID].Places),
		}
	}
	return sections, nil
}

func twins(folded []insight.Twin) []string {
	const limit = 20
	var lines []string
	for _, twin := range folded[:min(len(folded), limit)] {
		line := human.Line(twin.Title)
		if twin.Reason != "" {
			line += " (" + human.Line(twin.Reason) + ")"
		}
		lines = append(lines, line)
	}
	if len(folded) > limit {
		lines = append(lines, fmt.Sprintf("and %s more", human.Int(len(folded)-limit)))
	}
	return lines
}

// history returns the latest places, or none while there is only one.
func history(places []Place) []place {
	if len(places) < 2 {
		return nil
	}
	var recent []place
	for _, p := range places[max(0, len(places)-maxHistory):] {
		recent = append(recent, place{p.Rank, caption.Time(p.At)})
	}
	return recent
}
