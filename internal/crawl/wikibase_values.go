package crawl

import (
	"context"
	"crypto/sha256"
	"fmt"
	"hash/crc32"
	"maps"
	"slices"
	"strings"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/spade/spade/internal/cachedb"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/wikibase"
	"github.com/spade/spade/rdf"
)

// A Wikibase's simple values say too little: an amount lacks its unit and its date,
// and a date its precision. So a crawl reads their value nodes too, and keeps what
// it makes of those in place of the simple values.

// branchesPerQuery bounds the branches of a union.
const branchesPerQuery = 16

// A fullValue is what one statement says of an amount or a date. The last three
// terms may be unbound.
type fullValue struct {
	subject            graph.Node
	value              rdf.Term
	detail             rdf.Term // the unit, or the precision
	normalized, inUnit rdf.Term
	when               rdf.Term
}

// fullColumns are the variables of a fullValue's terms.
var fullColumns = []string{"o", "detail", "normalized", "inUnit", "when"}

// An edge is a triple of a property that is known from elsewhere.
type edge struct {
	subject graph.Node
	object  rdf.Term
}

// readValues reads the value nodes behind the amounts and the dates that the crawl met.
// It returns the scratch properties that replace their simple values.
func (c *crawl) readValues(ctx context.Context, sampled bool) (replace map[string]string, err error) {
	w := c.schema.Wikibase
	d, err := c.draft()
	if err != nil {
		return nil, err
	}
	met := slices.DeleteFunc(d.Properties(), func(p string) bool { return c.typeOf(p) != wikibase.QuantityType && c.typeOf(p) != wikibase.TimeType })
	if full, err := c.hasStatements(ctx); !full || err != nil {
		return nil, err
	}
	if err := c.readValueNodes(ctx, met); err != nil {
		return nil, err
	}

	replace, w.Units, w.Dates = make(map[string]string), make(map[string]wikibase.Unit), make(map[string]bool)
	for _, property := range met {
		if err := c.resolveValues(property, sampled, replace); err != nil {
			return nil, err
		}
	}
	if sampled {
		c.declareUnseen(met)
	}
	return replace, nil
}

// declareUnseen declares the dates and quantities that only facts outside a sample have.
func (c *crawl) declareUnseen(met []string) {
	w := c.schema.Wikibase
	for claim, kind := range c.wiki.types {
		for _, property := range []string{claim, w.As(wikibase.Qualifier, claim)} {
			switch _, found := slices.BinarySearch(met, property); {
			case found:
			case kind == wikibase.TimeType:
				w.Dates[property] = true
			case kind == wikibase.QuantityType:
				w.Units[property] = wikibase.Unit{}
			}
		}
	}
}

// resolveValues works out the values of a property. If they differ from the simple values, it
// stores them under a scratch property, which it notes in replace.
func (c *crawl) resolveValues(property string, sampled bool, replace map[string]string) error {
	values, err := c.fullValues(property)
	if err != nil || len(values) == 0 {
		return err
	}
	w := c.schema.Wikibase
	var edges []edge
	if c.typeOf(property) == wikibase.TimeType {
		if !sampled && !slices.ContainsFunc(values, isImprecise) {
			return nil
		}
		for _, v := range values {
			edges = append(edges, edge{v.subject, wikibase.WithPrecision(v.value, v.precision())})
		}
		w.Dates[property] = true
	} else {
		var unit wikibase.Unit
		if unit, edges = inOneUnit(w, property, values, sampled); !sampled && unit == (wikibase.Unit{IRI: wikibase.NoUnit, Link: unit.Link}) {
			return nil
		}
		w.Units[property] = unit
	}
	// A crawl that resumes may get other values, so the name depends on the outcome.
	replace[property] = cachedb.Scratch + fmt.Sprintf("settled %x", sha256.Sum256(fmt.Append(nil, property, edges)))
	return c.storeEdges(replace[property], edges)
}

// storeEdges stores the triples of a scratch property.
func (c *crawl) storeEdges(property string, edges []edge) error {
	subjects, err := c.writer.Terms(mapped(edges, func(e edge) graph.Node { return e.subject }))
	if err != nil {
		return err
	}
	batch := c.writer.NewBatch()
	for i, e := range edges {
		if err := batch.Add(subjects[i], property, e.object); err != nil {
			return err
		}
	}
	return batch.Commit(cachedb.Step{Name: property})
}

// readValueNodes reads the full values of some properties. Those of a large Wikibase
// are put in groups by their IRIs, so that a subject is asked the same
// questions whatever the other subjects of a crawl have.
func (c *crawl) readValueNodes(ctx context.Context, properties []string) error {
	const groups = 8
	byGroup := make(map[uint32][]string)
	for _, property := range properties {
		group := uint32(groups)
		if len(c.wiki.types) > groups*branchesPerQuery {
			group = crc32.ChecksumIEEE([]byte(property)) % groups
		}
		byGroup[group] = append(byGroup[group], property)
	}
	for _, group := range slices.Sorted(maps.Keys(byGroup)) {
		if err := c.readValueGroup(ctx, fmt.Sprint("values ", group), byGroup[group]); err != nil {
			return err
		}
	}
	return nil
}

func (c *crawl) readValueGroup(ctx context.Context, stage string, properties []string) error {
	all, patterns := roaring.New(), make(map[string][]string) // by subject
	for _, property := range properties {
		subjects, err := c.subjectsOf(property)
		if err != nil {
			return err
		}
		iris, err := c.namesOf(subjects)
		if err != nil {
			return err
		}
		all.Or(subjects)
		pattern := c.schema.Wikibase.FullValues(property, c.typeOf(property)) + " BIND(" + rdf.Ref(property) + " AS ?p)"
		for _, iri := range iris {
			patterns[iri] = append(patterns[iri], pattern)
		}
	}
	return c.runJob(ctx, c.bySubject(stage, "values", all, func(iris []string) read {
		branches := make(map[string][]string)
		for _, iri := range iris {
			for _, pattern := range patterns[iri] {
				branches[pattern] = append(branches[pattern], iri)
			}
		}
		r := newRead("the full values of "+rdf.NewIRI(iris[0]).String(), c.dialect.restrictEach("s", branches), append([]string{"s", "p"}, fullColumns...)...)
		r.open = c.intoCache(c.addFullValue)
		return r
	}).ownedBy("s"))
}

// fullValuesOf names the scratch property that leads to each full value as one literal,
// which lists its terms.
func fullValuesOf(property string) string { return cachedb.Scratch + "full " + property }

func (c *crawl) addFullValue(b *cachedb.Batch, row []rdf.Term) error {
	if row[0].Kind != rdf.IRI || row[1].Kind != rdf.IRI || row[2].Kind != rdf.Literal {
		return badReply("the endpoint sends a row that is no value")
	}
	terms := make([]string, len(fullColumns))
	for i, t := range row[2:] {
		if t.Kind != rdf.Unbound {
			terms[i] = c.dialect.object([]rdf.Term{2: t, 3: {}}).String()
		}
	}
	return b.Add(row[0], fullValuesOf(row[1].Value), rdf.NewLiteral(strings.Join(terms, "\n"), ""))
}

// fullValues returns what has been read of a property, by rising subject.
func (c *crawl) fullValues(property string) ([]fullValue, error) {
	edges, err := c.writer.Edges(fullValuesOf(property))
	if err != nil {
		return nil, err
	}
	values := make([]fullValue, len(edges.Subjects))
	for i, o := range edges.Objects {
		terms := make([]rdf.Term, len(fullColumns))
		for column, text := range strings.SplitN(edges.Literals[o.Literal()].Value, "\n", len(terms)) {
			terms[column], _ = rdf.ParseTerm(text) // an empty one stays unbound
		}
		values[i] = fullValue{edges.Subjects[i], terms[0], terms[1], terms[2], terms[3], terms[4]}
	}
	return values, nil
}

func (v fullValue) precision() wikibase.Precision {
	n, _ := v.detail.Number()
	return wikibase.Precision(n)
}

func isImprecise(v fullValue) bool { return v.precision() < wikibase.ToDay }
