package page

import (
	"cmp"
	"fmt"
	"time"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/report/caption"
)

// A section is one insight on the page.
type section struct {
	Number           int
	Heading, Finding string
	Drawing          drawing
	Similar          []string
	Table            table
	Query, NoQuery   string
	Editor           *editor
	Change           string
	Ranks            []PastRank
}

// A History is how one insight has fared over the stored runs.
type History struct {
	Change string     // what the latest run changed; may be empty
	Ranks  []PastRank // one for each comparable run, oldest first
}

// A PastRank is an insight's rank in one run, or 0 if it was not listed.
type PastRank struct {
	At   time.Time
	Rank int
}

// maxHistory is how many past ranks fit in a row on a phone.
const maxHistory = 12

func newSections(r *insight.Result, histories map[string]History) ([]section, error) {
	tables, err := newTables(r.Insights)
	if err != nil {
		return nil, err
	}
	sections := make([]section, len(r.Insights))
	for i := range r.Insights {
		in := &r.Insights[i]
		sections[i] = section{
			Number: cmp.Or(in.Rank, i+1), Heading: caption.Heading(in), Finding: human.Line(in.Finding),
			Drawing: newDrawing(in, cardRows, nil), Table: tables[i], Similar: similar(in.Folded),
			Query: caption.Query(in.SPARQL), NoQuery: caption.NoQuery(in),
			Editor: newEditor(r.Endpoint, cmp.Or(in.LabelledSPARQL, in.SPARQL)),
			Change: human.Line(histories[in.ID].Change),
		}
		if ranks := histories[in.ID].Ranks; len(ranks) > 1 {
			sections[i].Ranks = ranks[max(0, len(ranks)-maxHistory):]
		}
	}
	return sections, nil
}

func similar(folded []insight.Twin) []string {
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
