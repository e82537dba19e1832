package crawl

import (
	"context"
	"slices"
	"strings"
	"unicode"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/rdf"
)

// A count names the same IRIs as its read. If the endpoint misreads one, both come
// back without it, and agree. So a crawl is also held against what the endpoint
// has said in replies to queries that did not name that IRI.

// errNotFoundByName is an IRI that the endpoint sends, but does not find.
const errNotFoundByName badReply = "the endpoint lists what it does not find when asked by name; it may misread IRIs, or the data may be changing"

// checkProperties notes a gap for the properties that were counted, but of which
// no row came.
func (c *crawl) checkProperties(counted []graph.Tally) error {
	d, err := c.draft()
	if err != nil {
		return err
	}
	dropped, err := c.subjectNames(nonTriples)
	if err != nil {
		return err
	}
	came := sortedSet(append(d.Properties(), dropped...))
	var lost []graph.Tally
	for i, t := range counted {
		if _, found := slices.BinarySearch(came, t.IRI); !found && !c.lostIn(stageTriples).ContainsInt(i) {
			lost = append(lost, t)
		}
	}
	if len(lost) == 0 {
		return nil
	}
	return c.addGap("the triples of "+andOthers(lost[0].IRI, len(lost)), sumOf(lost), errNotFoundByName)
}

// checkChosen notes a gap for each set that has members in the survey, and none in
// its own count and listing.
func (w *walk) checkChosen(countedEmpty []*target) error {
	for _, t := range countedEmpty {
		if w.plan.survey != nil && t.Members.IsEmpty() {
			if err := w.addGap("the members of "+t.name(), 0, errNotFoundByName); err != nil {
				return err
			}
		}
	}
	return nil
}

// checkDescribed checks the resources of which no triple came.
func (w *walk) checkDescribed(ctx context.Context) error {
	d, err := w.draft()
	if err != nil {
		return err
	}
	described, err := w.subjectsOf(append(d.Properties(), nearBlanks)...)
	if err != nil {
		return err
	}
	bare := roaring.AndNot(roaring.Or(w.visited, w.outer), roaring.FastOr(described, d.blanks, w.lostIn(stageTriples)))
	// A member has at least the triple that makes it one, unless that may be a link to it.
	lost := roaring.And(bare, membersOf(slices.DeleteFunc(slices.Clone(w.targets), func(t *target) bool { return !t.allSubjects })))
	if lost.IsEmpty() {
		return w.checkNonASCII(ctx, bare)
	}
	first, err := w.writer.Terms([]graph.Node{lost.Minimum()})
	if err != nil {
		return err
	}
	return w.addGap("the triples of "+andOthers(first[0].Value, int(lost.GetCardinality())), 0, errNotFoundByName)
}

// checkNonASCII asks for a link to one of some resources whose IRI is not ASCII.
// Having no triples is no fault, but the link that led to it must be there.
func (c *crawl) checkNonASCII(ctx context.Context, bare *roaring.Bitmap) error {
	iris, err := c.namesOf(bare)
	iris = slices.DeleteFunc(iris, func(iri string) bool {
		return !strings.ContainsFunc(iri, func(r rune) bool { return r > unicode.MaxASCII }) || !rdf.Spellable(iri)
	})
	if err != nil || len(iris) == 0 {
		return err
	}
	iri := slices.Min(iris)
	row, err := c.first(ctx, "a link to "+rdf.Ref(iri), "?s ?p "+rdf.Ref(iri), "p")
	if row != nil || err != nil {
		return onlyFatal(err)
	}
	return c.addGap("what is said of "+andOthers(iri, len(iris)), 0, errNotFoundByName)
}

// andOthers names the first of n IRIs.
func andOthers(first string, n int) string {
	if n == 1 {
		return rdf.NewIRI(first).String()
	}
	return rdf.NewIRI(first).String() + " and " + human.Count(n-1, "other", "others")
}
