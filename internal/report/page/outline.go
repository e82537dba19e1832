package page

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/human"
)

// An outline shows the graph as an arc diagram: the fact sets in a column, and beside them
// an arc for each pair that a property links. Unlike a force layout, it stays legible at any
// width.
type outline struct {
	Summary       string
	Sets          []set
	MoreSets      int
	Arcs          []arc
	Width, Height int // of the arcs' drawing, in pixels

	Classes, Properties ranking
	Partial             bool // the two lists may be incomplete
	LeftOut             []insight.Omission
	MoreLeftOut         int
}

type set struct {
	entry
	Sampled bool
	Links   []link // those that start here
}

type link struct{ Label, To string }

// An arc stands for the links between two sets, in either direction.
type arc struct {
	Path, Width, Title string
	Both               bool // has an arrow at its start too
}

// A ranking is the top of a list of classes or properties.
type ranking struct {
	Entries []entry
	More    int
}

type entry struct {
	Label, Size string
	Share       float64 // of the largest
}

const (
	maxSets     = 14
	maxTerms    = 10
	maxLeftOut  = 100
	setHeight   = 52 // as in the style sheet
	gutterWidth = 130
)

// newOutline returns nil if the result says nothing about the graph.
func newOutline(r *insight.Result) *outline {
	if len(r.FactSets)+len(r.Outline.Classes)+len(r.Outline.Properties)+len(r.LeftOut) == 0 {
		return nil
	}
	sets := slices.SortedStableFunc(slices.Values(r.FactSets), func(a, b insight.FactSet) int { return cmp.Compare(b.Facts, a.Facts) })
	sets = sets[:min(len(sets), maxSets)]
	o := &outline{
		MoreSets: len(r.FactSets) - len(sets), Width: gutterWidth, Height: len(sets) * setHeight,
		Classes: newRanking(r.Outline.Classes), Properties: newRanking(r.Outline.Properties),
		Partial: r.Outline.Partial, LeftOut: r.LeftOut[:min(len(r.LeftOut), maxLeftOut)], MoreLeftOut: max(0, len(r.LeftOut)-maxLeftOut),
	}
	if r.Outline.Triples > 0 {
		o.Summary = "It holds " + human.Count(r.Outline.Triples, "triple", "triples") + "."
	}
	for _, s := range sets {
		o.Sets = append(o.Sets, set{entry: entry{human.Line(s.Label), human.Number(float64(s.Facts)), share(int64(s.Facts), int64(sets[0].Facts))}, Sampled: s.Sampled})
	}
	o.link(sets, r.Outline.Links)
	return o
}

// link names each set's main links, and draws one arc for each pair of sets.
func (o *outline) link(sets []insight.FactSet, links []insight.Link) {
	const perSet = 3
	links = slices.SortedStableFunc(slices.Values(links), func(a, b insight.Link) int { return cmp.Compare(b.Count, a.Count) })
	drawn := map[[2]int]int{} // indices into o.Arcs
	for _, l := range links {
		from := slices.IndexFunc(sets, func(s insight.FactSet) bool { return s.ID == l.From })
		to := slices.IndexFunc(sets, func(s insight.FactSet) bool { return s.ID == l.To })
		if from < 0 || to < 0 || len(o.Sets[from].Links) == perSet {
			continue
		}
		// Where sets overlap, one property leads to several. The first will do.
		label := human.Line(l.Label)
		if slices.ContainsFunc(o.Sets[from].Links, func(named link) bool { return named.Label == label }) {
			continue
		}
		o.Sets[from].Links = append(o.Sets[from].Links, link{label, o.Sets[to].Label})
		title := fmt.Sprintf("%s → %s → %s: %s", o.Sets[from].Label, label, o.Sets[to].Label, human.Count(l.Count, "link", "links"))
		if i, ok := drawn[[2]int{from, to}]; ok {
			o.Arcs[i].Title += "\n" + title
		} else if i, ok := drawn[[2]int{to, from}]; ok {
			o.Arcs[i].Title, o.Arcs[i].Both = o.Arcs[i].Title+"\n"+title, true
		} else {
			drawn[[2]int{from, to}] = len(o.Arcs)
			width := 1 + 2*math.Sqrt(share(l.Count, links[0].Count))
			o.Arcs = append(o.Arcs, arc{Path: arcPath(from, to, len(sets)), Width: coordinate(width), Title: title})
		}
	}
}

// arcPath draws half an ellipse, the wider the further apart its rows are, so
// that arcs nest. Its ends lean towards each other, which keeps those that go
// up from a row apart from those that go down. A set's link to itself is a loop.
func arcPath(from, to, rows int) string {
	const nameAt, lean, edge = 14, 5, gutterWidth - 9
	down, sweep := 1, 0
	if to < from {
		down, sweep = -1, 1
	}
	y1, y2 := from*setHeight+nameAt+down*lean, to*setHeight+nameAt-down*lean
	if from == to {
		return fmt.Sprintf("M%d,%dA16,%d 0 0 1 %d,%d", edge, y1, lean, edge, y2)
	}
	reach := 12 + (edge-14)*math.Pow(float64((to-from)*down)/float64(max(rows-1, 4)), 0.7)
	return fmt.Sprintf("M%d,%dA%.0f,%d 0 0 %d %d,%d", edge, y1, reach, (y2-y1)*down/2, sweep, edge, y2)
}

func newRanking(terms []insight.Term) ranking {
	top := terms[:min(len(terms), maxTerms)]
	r := ranking{More: len(terms) - len(top)}
	for _, t := range top {
		r.Entries = append(r.Entries, entry{human.Line(t.Label), human.Number(float64(t.Count)), share(t.Count, top[0].Count)})
	}
	return r
}

func share(part, whole int64) float64 { return min(float64(max(part, 0))/float64(max(whole, 1)), 1) }
