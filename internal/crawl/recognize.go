package crawl

import (
	"context"
	"slices"
	"strings"

	"github.com/spade/spade/endpoint"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/snapshot"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// recognize learns, by a few queries that stop at their first row, whether the
// endpoint is a Wikibase, which engine it is, what that can do, and that it has
// any data.
func (c *crawl) recognize(ctx context.Context) error {
	c.report("survey", 0, 0)
	c.schema.Graphs = c.Client.Graphs()
	c.schema.Repeats = len(c.schema.Graphs) > 1
	if err := c.recognizeWikibase(ctx); err != nil {
		return err
	}
	witness := "?witness ?witnessP ?witnessO"
	if c.schema.Wikibase != nil {
		witness = "?witness " + directClaim + " ?witnessO"
	}
	probe := func() ([]rdf.Term, error) {
		const tests = " BIND(!isLiteral(?witness) AS ?true) BIND(3000000000 AS ?integer) BIND(0.5e0 AS ?double)"
		return c.first(ctx, "the first triple", limited(witness, 1, "witness")+tests, "witness", "true", "integer", "double")
	}
	row, err := probe()
	if row != nil && row[1].Value == "1" { // Virtuoso has no booleans
		c.dialect.virtuoso = true
		if len(c.schema.Graphs) == 0 {
			c.dialect.hidden = virtuosoGraphs
			if row, err = probe(); endpoint.CauseOf(err) == endpoint.Rejected {
				c.dialect = dialect{}
				row, err = probe()
			}
			c.schema.Repeats = c.dialect.virtuoso
		}
	}
	switch {
	case err != nil:
		return err
	case row == nil:
		return c.explainEmpty(ctx)
	}
	c.dialect.qlever = !c.dialect.virtuoso && (row[2].Datatype == vocab.XSD+"int" || row[3].Datatype == vocab.XSDDecimal)
	c.dialect.wikibase = c.schema.Wikibase != nil
	c.schema.Virtuoso, c.schema.QLever = c.dialect.virtuoso, c.dialect.qlever
	if err := c.learnFeatures(ctx); err != nil {
		return err
	}
	c.knownMatch = witness
	return nil
}

// explainEmpty returns the error for a default graph without triples.
func (c *crawl) explainEmpty(ctx context.Context) error {
	const shown = 3
	where := "GRAPH ?g { ?s ?p ?o } FILTER(?g NOT IN (" + refs(virtuosoGraphs, ", ") + "))"
	r := newRead("the named graphs", "{ SELECT DISTINCT ?g WHERE { "+where+" } LIMIT 100 }", "g")
	r.required, r.indivisible = true, true
	rows, err := c.table(ctx, r)
	if isFatal(err) {
		return err
	}
	names := mapped(rows, func(row []rdf.Term) string { return human.Line(row[0].Value) })
	slices.Sort(names)
	list := strings.Join(names[:min(shown, len(names))], ", ")
	if len(names) > shown {
		list += " and more"
	}
	url, asked := c.Client.URL(), human.Line(strings.Join(c.schema.Graphs, ", "))
	switch {
	case asked != "" && list != "":
		return snapshot.ErrEmpty.Errorf("%s has no triples in %s; check --graph against its named graphs: %s", url, asked, list)
	case asked != "":
		return snapshot.ErrEmpty.Errorf("%s has no triples in %s; check --graph", url, asked)
	case list != "":
		return snapshot.ErrEmpty.Errorf("the default graph of %s is empty, but it has named graphs (%s); read them all with --all-graphs, or choose among them with --graph %s", url, list, names[0])
	default:
		return snapshot.ErrEmpty.Errorf("the graph at %s is empty; load data into it, or check the URL", url)
	}
}
