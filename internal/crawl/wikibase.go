package crawl

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/spade/spade/internal/factset"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/snapshot"
	"github.com/spade/spade/internal/usage"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/internal/wikibase"
	"github.com/spade/spade/rdf"
)

const directClaim = "<" + wikibase.DirectClaim + ">"

// wiki is what a crawler learns of a Wikibase, beside its schema.
type wiki struct {
	types map[string]string // of the direct claims
	// checked holds the direct claims that were checked for being bookkeeping.
	checked map[string]bool
	// full is set, once probed, unless the data are a dump of direct claims alone.
	probed, full bool
	statements   []graph.FactSet
	counts       map[string]func() (int64, error) // of the sets of statements, by ID
	// omitted are the classes that were not chosen. They need labels too.
	omitted []string
}

// The other files ask these, where what matters is one way in which a Wikibase differs.

// rationed reports whether requests count against a quota, so that none is spent on extras.
func (c *crawl) rationed() bool { return c.schema.Wikibase != nil }

// volatile reports whether the data changes during a crawl, so that counts drift.
func (c *crawl) volatile() bool { return c.schema.Wikibase != nil }

// versioned reports whether subjects have versions, which tell if a stored reply is still good.
func (c *crawl) versioned() bool { return c.schema.Wikibase != nil }

// readsBlanks reports whether blank nodes are data. In a Wikibase they stand for unknown values.
func (c *crawl) readsBlanks() bool { return c.schema.Wikibase == nil }

func (c *crawl) isUnknownValue(t rdf.Term) bool {
	return !c.readsBlanks() && (t.Kind == rdf.Blank || t.Kind == rdf.IRI && strings.Contains(t.Value, wikibase.UnknownValue))
}

// Wikibase asks the endpoint whether it is a Wikibase. It returns nil if not.
func (cr *Crawler) Wikibase(ctx context.Context) (*wikibase.Site, error) {
	c := cr.newCrawl(snapshot.Request{})
	err := c.recognizeWikibase(ctx)
	return c.schema.Wikibase, err
}

// recognizeWikibase sets the schema's Wikibase if the data is that of one. A [Crawler]
// asks once, unless it reads all graphs, which may be others each time.
func (c *crawl) recognizeWikibase(ctx context.Context) error {
	if c.site == nil || c.AllGraphs {
		if err := c.askIfWikibase(ctx); err != nil {
			return err
		}
		c.site = new(*cmp.Or(c.schema.Wikibase, new(wikibase.Site))) // a copy, since a crawl adds to its own
	} else if c.site.Base != "" {
		c.schema.Wikibase = new(*c.site)
	}
	return nil
}

func (c *crawl) askIfWikibase(ctx context.Context) error {
	row, err := c.first(ctx, "the graph", "?entity "+directClaim+" ?claim", "entity", "claim")
	if err != nil || row == nil {
		return err
	}
	w := wikibase.SiteOf(row[1].Value)
	if w == nil || !rdf.Spellable(row[1].Value) {
		return nil
	}
	c.Client.KeepWikidataBudgets()
	c.schema.Wikibase = w
	if w.IsWikidata() {
		return nil
	}
	// Another installation numbers its properties in its own way.
	return c.findByLabel(ctx, w.WellKnown())
}

// findByLabel sets each string to the direct claim with the first of its English labels
// that any has.
func (c *crawl) findByLabel(ctx context.Context, wanted map[*string][]string) error {
	all := sortedSet(slices.Concat(slices.Collect(maps.Values(wanted))...))
	where := fmt.Sprintf(`VALUES ?label { "%s"@en } ?entity %s ?claim ; %s ?label`,
		strings.Join(all, `"@en "`), directClaim, rdf.Ref(vocab.Label))
	rows, err := c.requiredTable(ctx, `the property "instance of" and its kin`, where, "claim", "label")
	slices.SortFunc(rows, func(a, b []rdf.Term) int { return rdf.Compare(a[0], b[0]) })
	for claim, labels := range wanted {
		for _, label := range labels {
			if i := slices.IndexFunc(rows, func(row []rdf.Term) bool { return row[1].Value == label }); i >= 0 && *claim == "" {
				*claim = rows[i][0].Value
			}
		}
	}
	return err
}

// planWikibase plans the crawl of a small Wikibase's largest classes. It counts no
// further than the budget goes, so it costs a large one little.
func (c *crawl) planWikibase(ctx context.Context) (*plan, error) {
	w, most := c.schema.Wikibase, max(1, c.request.Budget/usualTriples)
	var survey graph.Survey
	var err error
	if w.InstanceOf != "" {
		instances := limited("?s "+rdf.Ref(w.InstanceOf)+" ?class", most+1, "s", "class")
		if n, err := c.count(ctx, "s", instances); isFatal(err) {
			return nil, err
		} else if err != nil || n > most {
			return nil, c.errNoScope("is too large to survey")
		}
		ofItems := " FILTER(isIRI(?class) && STRSTARTS(STR(?s), " + rdf.Quote(c.schema.Wikibase.ItemPrefix()) + "))" // properties have classes too
		if survey.Classes, err = c.tally(ctx, "the classes", instances+ofItems, "class", unknown); err != nil {
			return nil, err
		}
	}
	selectors, omissions := factset.ChooseFromSurvey(survey)
	if len(selectors) == 0 {
		return nil, c.errNoScope("has no class with several instances")
	}
	p, err := c.planNamed(ctx, selectors)
	if err != nil {
		return nil, err
	}
	p.omissions = omissions
	for _, o := range omissions[:min(maxVocabulary, len(omissions))] {
		c.wiki.omitted = append(c.wiki.omitted, o.Selector.Class)
	}
	return p, nil
}

// checkClassProperties fails for a class of a Wikibase that lacks the properties that define one.
func (c *crawl) checkClassProperties(selector graph.Selector) error {
	if w := c.schema.Wikibase; w != nil && selector.Class != "" && (w.InstanceOf == "" || selector.Subclasses && w.SubclassOf == "") {
		return errors.New(`this Wikibase has no property labelled "instance of" or "subclass of" in English; name the facts with --where`)
	}
	return nil
}

// errNoScope explains why a Wikibase needs a selector.
func (c *crawl) errNoScope(why string) error {
	return usage.Errorf("the Wikibase at %s %s; say what to analyse, such as %s", c.Client.URL(), why, c.schema.Wikibase.ExampleFlags())
}

// readPropertyTypes learns the types of the direct claims, and which to skip.
func (c *crawl) readPropertyTypes(ctx context.Context) error {
	rows, err := c.requiredTable(ctx, "the types of the properties", "?entity "+directClaim+" ?claim ; "+rdf.Ref(wikibase.PropertyType)+" ?type", "claim", "type")
	if err != nil {
		return err
	}
	skip := func(property, reason string) {
		if !slices.Contains(c.request.Properties, property) {
			c.skip(property, reason)
		}
	}
	c.wiki.types, c.wiki.counts = make(map[string]string), make(map[string]func() (int64, error))
	for _, row := range rows {
		claim, kind := row[0].Value, row[1].Value
		if reason, unread := wikibase.UnusableTypes[kind]; unread {
			skip(claim, reason)
		} else {
			c.wiki.types[claim] = kind
		}
	}
	skip(vocab.Label, "a label, read in some languages only")
	skip(vocab.Schema+"description", "a description")
	skip(vocab.SKOS+"altLabel", "an alias")
	return nil
}

// typeOf returns the type of a property in any form.
func (c *crawl) typeOf(property string) string {
	return c.wiki.types[c.schema.Wikibase.As(wikibase.Direct, property)]
}

// hasStatements reports whether there is more than direct claims.
func (c *crawl) hasStatements(ctx context.Context) (bool, error) {
	if !c.wiki.probed {
		row, err := c.first(ctx, "whether there are statements", "?statement a "+rdf.Ref(wikibase.BestRank), "statement")
		if err != nil {
			return false, err
		}
		c.wiki.probed, c.wiki.full = true, row != nil
	}
	return c.wiki.full, nil
}

// findBookkeeping finds out which of the properties met so far are the wiki's own
// bookkeeping. It goes by their English labels, and by those of their classes.
func (c *crawl) findBookkeeping(ctx context.Context) error {
	w := c.schema.Wikibase
	d, err := c.draft()
	if err != nil {
		return err
	}
	if c.wiki.checked == nil {
		c.wiki.checked, w.Bookkeeping = make(map[string]bool), make(map[string]bool)
	}
	var entities []string
	for _, property := range d.Properties() {
		if claim := w.As(wikibase.Direct, property); w.FormOf(property) != "" && !c.wiki.checked[claim] {
			entities, c.wiki.checked[claim] = append(entities, w.Entity(claim)), true
		}
	}
	for some := range slices.Chunk(entities, maxBatch) {
		branches := map[string][]string{"?s " + rdf.Ref(vocab.Label) + ` ?label FILTER(LANG(?label) = "en")`: some}
		if w.InstanceOf != "" {
			branches["?s "+rdf.Ref(w.InstanceOf)+" ?class . ?class "+rdf.Ref(vocab.Label)+` ?kind FILTER(LANG(?kind) = "en")`] = some
		}
		rows, err := c.table(ctx, newRead("what the properties say of themselves", c.dialect.restrictEach("s", branches), "s", "label", "kind"))
		if err != nil {
			return err
		}
		for _, row := range rows {
			if wikibase.IsBookkeeping(row[1].Value) || wikibase.IsBookkeepingClass(row[2].Value) {
				w.Bookkeeping[w.As(wikibase.Direct, row[0].Value)] = true
			}
		}
	}
	return nil
}

// describe matches the triples of a subject that a crawl reads. On a Wikibase
// those are its direct claims, less the identifiers and media.
func (c *crawl) describe(subject, property, object string) string {
	triple := fmt.Sprintf("?%s ?%s ?%s", subject, property, object)
	w := c.schema.Wikibase
	if w == nil {
		return triple
	}
	types := slices.Sorted(maps.Keys(wikibase.UnusableTypes))
	asked := refs(append([]string{wikibase.Sitelinks}, c.request.Properties...), ", ")
	return fmt.Sprintf("%[1]s FILTER(STRSTARTS(STR(?%[2]s), %[3]s) || ?%[2]s IN (%[4]s)) "+
		"MINUS { VALUES ?%[2]sType { %[5]s } ?%[2]sEntity %[6]s ?%[2]sType ; %[7]s ?%[2]s FILTER(?%[2]s NOT IN (%[4]s)) }",
		triple, property, rdf.Quote(w.IRI(wikibase.Direct, "")), asked, refs(types, " "), rdf.Ref(wikibase.PropertyType), directClaim)
}

// completeWikibase is [walk.complete] for a Wikibase. It has no IRI to misread, and
// loses items by the minute, so a resource without triples is no sign of a fault.
func (w *walk) completeWikibase(ctx context.Context) (err error) {
	sampled := slices.ContainsFunc(w.targets, func(t *target) bool { return t.Sampled })
	if w.ending.Replace, err = w.readValues(ctx, sampled); err != nil {
		return err
	}
	if err := w.findBookkeeping(ctx); err != nil {
		return err
	}
	if err := w.record(); err != nil {
		return err
	}
	entities := mapped(vocabulary(w.ending.Record.Survey, w.ending.Record.Sets), w.schema.Wikibase.Entity)
	for _, unit := range w.schema.Wikibase.Units {
		entities = append(entities, unit.IRI)
	}
	entities = slices.DeleteFunc(sortedSet(entities), func(iri string) bool { return iri == "" })
	wanted, err := w.intern("vocabulary", append(entities, w.wiki.omitted...))
	if err != nil {
		return err
	}
	wanted.Or(roaring.Or(w.outer, w.visited)) // no item came with its labels
	for _, set := range w.wiki.statements {
		wanted.AndNot(set.Members) // they have none
	}
	return w.runJob(ctx, w.labelJob("labels", wanted, fmt.Sprintf(`?s %[1]s ?o FILTER(LCASE(LANG(?o)) IN ("%[2]s")) BIND(%[1]s AS ?p)`,
		rdf.Ref(vocab.Label), strings.Join(w.request.Languages, `", "`))))
}
