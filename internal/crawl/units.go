package crawl

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/spade/spade/cache"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/rdf"
)

// noUnit is the item that every Wikibase gives as the unit of a plain number.
const noUnit = wikidataBase + "entity/Q199"

// A quantity names the properties that lead to the values of one direct claim.
type quantity struct{ claim, statement, stated, normalized string }

func newQuantity(w *graph.Wikibase, claim string) quantity {
	id := strings.TrimPrefix(claim, w.Base+"prop/direct/")
	return quantity{
		claim:      claim,
		statement:  w.Base + "prop/" + id,
		stated:     w.Base + "prop/statement/value/" + id,
		normalized: w.Base + "prop/statement/value-normalized/" + id,
	}
}

// amounts names the scratch property of the amounts that one value property
// gives in one unit.
func amounts(value, unit string) string { return cache.Scratch + "amounts " + value + " " + unit }

// readUnits reads the amounts of each quantity that the crawl met, and keeps
// those of one unit. It returns the scratch properties that replace the direct
// claims, whose amounts mix units.
func (c *crawler) readUnits(ctx context.Context, sampled bool) (replace map[string]string, err error) {
	w := c.schema.Wikibase
	d, err := c.draft()
	if err != nil {
		return nil, err
	}
	met := slices.DeleteFunc(d.Properties(), func(p string) bool { return !slices.Contains(c.quantities, p) })
	for i, claim := range met {
		c.report("units", int64(i), int64(len(met)))
		if err := c.readAmounts(ctx, newQuantity(w, claim)); err != nil {
			return nil, err
		}
		c.report("units", int64(i+1), int64(len(met)))
	}
	tallies, err := c.writer.Tallies()
	replace, w.Units = make(map[string]string), make(map[string]graph.Unit)
	for _, claim := range met {
		unit, found := chooseUnit(newQuantity(w, claim), tallies)
		// The direct claim will do for plain numbers, unless facts outside a
		// sample might have a unit.
		if found && (unit.IRI != noUnit || unit.Others > 0 || sampled) {
			w.Units[claim], replace[claim] = unit, amounts(unit.Value, unit.IRI)
		}
	}
	return replace, err
}

func (c *crawler) readAmounts(ctx context.Context, q quantity) error {
	subjects, err := c.subjectsOf(q.claim)
	if err != nil {
		return err
	}
	branch := func(value string) string {
		return fmt.Sprintf("?statement %[1]s ?value BIND(%[1]s AS ?p)", rdf.Ref(value))
	}
	body := fmt.Sprintf("?s %s ?statement . ?statement a <%[2]sBestRank> . %[3]s ?value <%[2]squantityUnit> ?unit ; <%[2]squantityAmount> ?o",
		rdf.Ref(q.statement), rdf.Wikibase, union(branch(q.stated), branch(q.normalized)))
	return c.run(ctx, c.bySubject("units "+q.claim, "", subjects, func(iris []string) read {
		what := fmt.Sprintf("the units of %s on %s", rdf.NewIRI(q.claim), rdf.NewIRI(iris[0]))
		r := newRead(what, c.dialect.restrict("s", iris, "", body), "s", "p", "o", "unit")
		r.open = c.intoCache(func(b *cache.Batch, row []rdf.Term) error {
			if row[0].Kind != rdf.IRI || row[2].Kind != rdf.Literal {
				return doubt("the endpoint sends a row that is no amount")
			}
			return b.Add(row[0], amounts(row[1].Value, row[3].Value), row[2])
		})
		return r
	}))
}

// chooseUnit returns the unit that keeps the most amounts. Where normalising
// keeps no more than the commonest stated unit does, that one reads better.
func chooseUnit(q quantity, tallies []graph.Tally) (best graph.Unit, found bool) {
	var stated, most int64
	for _, value := range []string{q.stated, q.normalized} {
		for _, t := range tallies {
			unit, ok := strings.CutPrefix(t.IRI, amounts(value, ""))
			if !ok {
				continue
			}
			if value == q.stated {
				stated += t.Count
			}
			if t.Count > most && spellable(unit) {
				best, most = graph.Unit{IRI: unit, Statement: q.statement, Value: value}, t.Count
			}
		}
	}
	best.Others = int(max(0, stated-most))
	return best, most > 0
}
