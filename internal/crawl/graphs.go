package crawl

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strconv"
	"time"

	"github.com/spade/spade/endpoint"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/snapshot"
	"github.com/spade/spade/internal/usage"
	"github.com/spade/spade/rdf"
)

// Engines differ in whether the default graph includes the named ones, and few say
// which. So the first triples of the named graphs are looked up in it.

// These bound that work, however large the store.
const (
	graphsAtOnce      = 20
	triplesLookedUp   = 10_000    // by one query
	triplesCounted    = 1_000_000 // by one query
	graphCheckTimeout = 15 * time.Second
	// maxGraphs is as many as each request and each emitted query can list.
	maxGraphs = 500
)

// Jena's names for its default graph and for the union of its named graphs.
const (
	jenaDefault = "urn:x-arq:DefaultGraph"
	jenaUnion   = "urn:x-arq:UnionGraph"
)

// prepare settles which graphs are read, and learns what the endpoint is.
func (c *crawl) prepare(ctx context.Context) error {
	if c.AllGraphs {
		graphs, err := c.allGraphs(ctx)
		if err != nil {
			return err
		}
		c.Client.SetGraphs(graphs)
	}
	return c.recognize(ctx)
}

// releaseGraphs undoes prepare. Emitted queries name their graphs themselves, and
// the next crawl may find others.
func (c *crawl) releaseGraphs() {
	if c.AllGraphs {
		c.Client.SetGraphs(nil)
	}
}

// allGraphs returns the graphs that together hold all named graphs, or none if
// the default graph does.
func (c *crawl) allGraphs(ctx context.Context) ([]string, error) {
	names, more, err := c.listGraphs(ctx, maxGraphs)
	if len(names) == 0 {
		if endpoint.CauseOf(err) == endpoint.Rejected {
			err = nil // a store of triples, which knows no graphs
		}
		return nil, err
	}
	if row, err := c.first(ctx, "the union of the graphs", inGraph(jenaUnion), "p"); row != nil || isFatal(err) {
		return []string{jenaDefault, jenaUnion}, err
	}
	var apart []string
	for some := range slices.Chunk(names, graphsAtOnce) {
		if apart, err = c.apartFromDefault(ctx, some); err != nil {
			return nil, err
		} else if len(apart) > 0 {
			break
		}
	}
	if len(apart) == 0 {
		return nil, nil
	}
	if more {
		return nil, usage.Errorf("%s has more named graphs than a query can list, or one that it cannot spell; "+
			"choose some with --graph, or have the server make their union its default graph", c.Client.URL())
	}
	row, err := c.first(ctx, "the default graph", limited(anyTriple, triplesLookedUp, "s", "p", "o")+" FILTER NOT EXISTS { GRAPH ?g { "+anyTriple+" } }", "p")
	c.unread.DefaultGraph = row != nil
	return names, err
}

// noteUnreadGraphs finds the named graphs that a crawl of the default graph has
// missed. That is only advice, so it gives up quickly, and fails only on the
// caller's own limits.
func (c *crawl) noteUnreadGraphs(ctx context.Context) error {
	if c.AllGraphs || len(c.schema.Graphs) > 0 || c.schema.Wikibase != nil || c.schema.Virtuoso || c.schema.QLever {
		return nil // the user chose, or the default graph is known to be the union
	}
	brief, cancel := context.WithTimeout(ctx, graphCheckTimeout)
	defer cancel()
	names, more, err := c.listGraphs(brief, graphsAtOnce)
	if len(names) > 0 {
		names, err = c.apartFromDefault(brief, names)
	}
	if len(names) > 0 {
		c.unread.Graphs, err = c.measureGraphs(brief, names)
		c.unread.MoreGraphs = more
	}
	if endpoint.CauseOf(err) == endpoint.BudgetSpent {
		return err
	}
	return ctx.Err()
}

// withUnreadGraphs adds, to the error for an empty set, that it may be in a named graph.
func (c *crawl) withUnreadGraphs(ctx context.Context, err error) error {
	if !errors.Is(err, snapshot.ErrEmpty) && !errors.Is(err, usage.Err) || c.noteUnreadGraphs(ctx) != nil {
		return err
	}
	return snapshot.AdviseGraphs(err, c.unread)
}

// listGraphs returns at most some named graphs, in order, and whether there are
// others. DISTINCT could make it a scan of the store.
func (c *crawl) listGraphs(ctx context.Context, most int) (names []string, more bool, err error) {
	rows, err := c.ask(ctx, triesForPart, "SELECT ?g WHERE { GRAPH ?g { } } LIMIT "+strconv.Itoa(most+1), "g")
	more = len(rows) > most || endpoint.CauseOf(err) == endpoint.Capped
	for _, row := range rows[:min(most, len(rows))] {
		if g := row[0]; g.Kind == rdf.IRI && rdf.Spellable(g.Value) {
			names = append(names, g.Value)
		} else if g.Kind != rdf.Unbound {
			more = true
		}
	}
	return sortedSet(names), more, err
}

// apartFromDefault returns those of some graphs whose first triples are not all in
// the default graph.
func (c *crawl) apartFromDefault(ctx context.Context, names []string) ([]string, error) {
	lacking, err := c.countEach(ctx, names, func(name string) string {
		return limited(inGraph(name), triplesLookedUp/int64(len(names)), "s", "p", "o") + " FILTER NOT EXISTS { " + anyTriple + " }"
	})
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool { return lacking[name] == 0 }), err
}

// measureGraphs returns some graphs, the largest first. After an error they have no sizes.
func (c *crawl) measureGraphs(ctx context.Context, names []string) ([]graph.NamedGraph, error) {
	var sizes map[string]int64
	var err error
	limit := triplesCounted / int64(len(names))
	for ; ; limit /= 20 {
		sizes, err = c.countEach(ctx, names, func(name string) string { return limited(inGraph(name), limit+1, "p") })
		if !isTooCostly(err) || limit*int64(len(names)) < chunkRows {
			break
		}
	}
	graphs := make([]graph.NamedGraph, len(names))
	for i, name := range names {
		graphs[i] = graph.NamedGraph{IRI: name, Triples: min(sizes[name], limit), Larger: sizes[name] > limit}
	}
	slices.SortStableFunc(graphs, func(a, b graph.NamedGraph) int { return cmp.Compare(b.Triples, a.Triples) })
	return graphs, err
}

// countEach counts, in one query, the solutions for ?p of a pattern for each graph.
func (c *crawl) countEach(ctx context.Context, names []string, pattern func(name string) string) (map[string]int64, error) {
	counts := make([]string, len(names))
	for i, name := range names {
		counts[i] = "{ SELECT (COUNT(?p) AS ?n) WHERE { " + pattern(name) + " } } BIND(" + rdf.Ref(name) + " AS ?g)"
	}
	rows, err := c.ask(ctx, triesForPart, "SELECT ?g ?n WHERE { "+union(counts...)+" }", "g", "n")
	if err != nil {
		return nil, err
	}
	byName := make(map[string]int64)
	for _, row := range rows {
		if byName[row[0].Value], err = parseCount(row[1]); err != nil {
			return nil, err
		}
	}
	if len(byName) != len(names) {
		return nil, badReply("the endpoint counts " + human.Int(len(byName)) + " of " + human.Count(len(names), "graph", "graphs"))
	}
	return byName, nil
}

func inGraph(name string) string { return "GRAPH " + rdf.Ref(name) + " { " + anyTriple + " }" }
