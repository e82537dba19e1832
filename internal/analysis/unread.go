package analysis

import (
	"slices"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/rdf"
)

// unreadWarnings says what the crawls knowingly left at the endpoint.
func (a *Analysis) unreadWarnings() (warnings []string) {
	add := func(applies bool, warning string) {
		if applies && !slices.Contains(warnings, warning) {
			warnings = append(warnings, warning)
		}
	}
	add(a.crawled.Unfinished, "The crawl ran out of time, so this rests on a part of what it would read. "+
		"Run the same command again to read on, or raise --time-limit.")
	for _, s := range a.crawled.Snapshots {
		u := s.Unread
		add(len(u.Graphs) > 0, graphsWarning(u))
		add(u.DefaultGraph, "The default graph has triples of its own that were not read, since no query can join it with the named graphs "+
			"on this engine. Run without --all-graphs to read it.")
		add(u.TooCostly, "The endpoint ran out of time or memory on the whole graph, so only its largest classes were looked at. "+
			"Name others with --class.")
		add(u.NonTriples > 0, "Left out: "+human.Count(u.NonTriples, "row from the endpoint that is no triple", "rows from the endpoint that are no triples")+
			", such as a reasoner makes by giving a literal a type.")
	}
	return warnings
}

func graphsWarning(u graph.Unread) string {
	const shown = 3
	var list []string
	for _, g := range u.Graphs[:min(shown, len(u.Graphs))] {
		text := human.Line(rdf.NewIRI(g.IRI).String())
		if g.Larger {
			text += " (over " + human.Int(g.Triples) + " triples)"
		} else if g.Triples > 0 {
			text += " (" + human.Count(g.Triples, "triple", "triples") + ")"
		}
		list = append(list, text)
	}
	switch rest := len(u.Graphs) - len(list); {
	case rest > 0 && u.MoreGraphs:
		list = append(list, "at least "+human.Int(rest)+" more")
	case rest > 0:
		list = append(list, human.Int(rest)+" more")
	case u.MoreGraphs:
		list = append(list, "perhaps more")
	case len(list) == 1:
		return "A named graph with data that the default graph lacks was not read: " + list[0] + ". Read it with --all-graphs."
	}
	return "Named graphs with data that the default graph lacks were not read: " + human.List(list) + ". Read them with --all-graphs."
}
