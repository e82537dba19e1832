package crawl

import (
	"cmp"
	"context"
	"crypto/sha256"
	"fmt"
	"slices"
	"sync"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/spade/spade/internal/cachedb"
	"github.com/spade/spade/internal/factset"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/snapshot"
	"github.com/spade/spade/internal/wikibase"
	"github.com/spade/spade/rdf"
)

// A set of statements is read by way of its subjects, which are a fact set of their
// own. So it needs no listing, and shares their sample and their neighbours.

// readStatements reads the sets of statements that the request names, and those that
// are worth offering, once the triples of their subjects are in. It returns their members.
func (w *walk) readStatements(ctx context.Context) (*roaring.Bitmap, error) {
	all := roaring.New()
	if w.schema.Wikibase == nil {
		return all, nil
	}
	w.wiki.statements = nil
	for _, t := range w.targets {
		offered, err := w.offeredClaims(ctx, t)
		if err != nil {
			return nil, err
		}
		claims := slices.Clone(offered)
		for _, s := range w.request.Selectors {
			if s.Statements != "" && s.Subjects().ID() == t.Selector.ID() {
				claims = append(claims, s.Statements)
			}
		}
		claims = sortedSet(claims)
		if err := w.readStatementsOf(ctx, t.Members, claims); err != nil {
			return nil, err
		}
		for _, claim := range claims {
			set, err := w.statementSet(ctx, t, claim)
			if err != nil {
				return nil, err
			}
			set.Offered = slices.Contains(offered, claim)
			w.wiki.statements = append(w.wiki.statements, set)
			all.Or(set.Members)
		}
	}
	return all, nil
}

// statementsOf names the scratch set of a claim's statements.
func statementsOf(claim string) string { return cachedb.Scratch + "statements of " + claim }

func (c *crawl) readStatementsOf(ctx context.Context, items *roaring.Bitmap, claims []string) error {
	if len(claims) == 0 {
		return nil
	}
	stage := fmt.Sprintf("statements %.8x", sha256.Sum256(fmt.Append(nil, claims)))
	return c.runJob(ctx, c.bySubject(stage, "statements", items, func(iris []string) read {
		branches := make(map[string][]string)
		for _, claim := range claims {
			branches[c.schema.Wikibase.StatementTriples(claim)] = iris
		}
		r := newRead("the statements about "+rdf.NewIRI(iris[0]).String(), c.dialect.restrictEach("item", branches), "s", "p", "o", "item")
		r.open = c.intoCache(c.addStatement)
		return r
	}).ownedBy("item"))
}

// addStatement stores a value or a qualifier. Only a value makes the statement a
// member, so one that says "no value" is none.
func (c *crawl) addStatement(b *cachedb.Batch, row []rdf.Term) error {
	w, statement, property, item := c.schema.Wikibase, row[0], row[1].Value, row[3]
	if statement.Kind != rdf.IRI || item.Kind != rdf.IRI || row[2].Kind == rdf.Unbound {
		return badReply("the endpoint sends a part of a statement")
	}
	claim := w.As(wikibase.Direct, property)
	if w.FormOf(property) == wikibase.MainValue {
		if err := cmp.Or(mark(b, statement, statementsOf(claim)), b.Add(statement, wikibase.Subject, item)); err != nil {
			return err
		}
	}
	if c.schema.Skipped[claim] != "" {
		return nil
	}
	return c.addNamed(b, graph.Triple{Subject: statement, Property: property, Object: c.dialect.object([]rdf.Term{2: row[2], 3: {}})}, "")
}

// statementSet returns the statements of a claim that were read about the members of t.
func (w *walk) statementSet(ctx context.Context, t *target, claim string) (set graph.FactSet, err error) {
	set = graph.FactSet{Selector: t.Selector, Sampled: t.Sampled, Bias: t.Bias}
	set.Selector.Statements = claim
	if set.Pattern, err = factset.Pattern(set.Selector, w.knownSurvey(w.plan)); err != nil {
		return set, err
	}
	ofClaim, err := w.subjectsOf(statementsOf(claim))
	if err != nil {
		return set, err
	}
	if set.Members, err = w.follow(t.Members, hop{properties: []string{wikibase.Subject}, inverse: true}); err != nil {
		return set, err
	}
	set.Members.And(ofClaim)
	if set.Total = int(set.Members.GetCardinality()); set.Total == 0 {
		return set, snapshot.ErrEmpty.Errorf("none of the %s that were read has a statement of %s; check --statements, or use it without --class",
			human.Count(t.Members.GetCardinality(), "item", "items"), rdf.Ref(claim))
	}
	if !t.Sampled {
		return set, nil
	}
	if w.canScan(t) {
		n, err := w.countStatements(ctx, set)
		if isFatal(err) || err == nil && n >= int64(set.Total) {
			set.Total = int(n)
			return set, err
		}
	}
	set.Total = int(float64(set.Total) * float64(t.Total) / float64(t.Members.GetCardinality()))
	set.Bias = cmp.Or(t.Bias, "the draw is at random, but the statements were not counted, so their total is an estimate")
	return set, nil
}

// countStatements counts a set at the endpoint, once for all rounds.
func (c *crawl) countStatements(ctx context.Context, set graph.FactSet) (int64, error) {
	id := set.Selector.ID()
	if c.wiki.counts[id] == nil {
		c.wiki.counts[id] = sync.OnceValues(func() (int64, error) { return c.count(ctx, "fact", c.solutions(set.Pattern, "")) })
	}
	return c.wiki.counts[id]()
}

// A crawl offers some sets of statements that were not asked for. Of the commonest claims
// that lead to items, it takes the few whose statements most often share a qualifier.
const (
	claimsLookedAt    = 3 * branchesPerQuery
	subjectsLookedAt  = 100
	minHolders        = 0.01 // of the members
	minQualifiedShare = 0.3  // of the statements
	minQualified      = 20
	maxOffered        = 3
)

// offeredClaims returns the claims whose statements about the members of t are worth
// a search. A crawl without neighbours is one for a single aggregate, and offers none.
func (w *walk) offeredClaims(ctx context.Context, t *target) ([]string, error) {
	if w.scope.PathLength == 0 {
		return nil, nil
	}
	if full, err := w.hasStatements(ctx); !full || err != nil {
		return nil, err
	}
	candidates, subjects, err := w.commonClaims(ctx, t.Members)
	if err != nil {
		return nil, err
	}
	var qualified []graph.Tally
	for some := range slices.Chunk(candidates, branchesPerQuery) {
		branches := make(map[string][]string)
		for _, candidate := range some {
			branches[w.schema.Wikibase.StatementTriples(candidate.IRI)] = subjects[candidate.IRI]
		}
		rows, err := w.requiredTable(ctx, "the qualifiers of "+t.name(), w.dialect.restrictEach("item", branches), "s", "p", "item")
		if err != nil {
			return nil, onlyFatal(err)
		}
		for _, candidate := range some {
			statements, filled := w.countQualified(rows, candidate.IRI, subjects[candidate.IRI])
			inAll := int64(filled) * candidate.Count / int64(len(subjects[candidate.IRI]))
			if float64(filled) >= minQualifiedShare*float64(statements) && inAll >= minQualified {
				qualified = append(qualified, graph.Tally{IRI: candidate.IRI, Count: inAll})
			}
		}
	}
	graph.SortTallies(qualified)
	return irisOf(qualified[:min(maxOffered, len(qualified))]), nil
}

// commonClaims returns the claims that lead from most members to items, with their
// numbers of members and a sample of those.
func (c *crawl) commonClaims(ctx context.Context, members *roaring.Bitmap) (claims []graph.Tally, subjects map[string][]string, err error) {
	if err := c.findBookkeeping(ctx); err != nil {
		return nil, nil, err
	}
	d, err := c.draft()
	if err != nil {
		return nil, nil, err
	}
	w, subjects := c.schema.Wikibase, make(map[string][]string)
	for _, claim := range d.Properties() {
		if c.wiki.types[claim] != wikibase.ItemType || w.Bookkeeping[claim] || claim == w.InstanceOf {
			continue
		}
		holders, err := c.subjectsOf(claim)
		if err != nil {
			return nil, nil, err
		}
		holders.And(members)
		if n := holders.GetCardinality(); float64(n) >= minHolders*float64(members.GetCardinality()) && n > 0 {
			sample, err := factset.Sample(d, graph.FactSet{Members: holders}, subjectsLookedAt, c.request.Seed)
			if err != nil {
				return nil, nil, err
			}
			iris, err := c.namesOf(sample.Members)
			if err != nil {
				return nil, nil, err
			}
			claims, subjects[claim] = append(claims, graph.Tally{IRI: claim, Count: int64(n)}), sortedSet(iris)
		}
	}
	graph.SortTallies(claims)
	return claims[:min(claimsLookedAt, len(claims))], subjects, nil
}

// countQualified counts the statements of a claim about some items, and how many of them have the
// commonest qualifier that is an item, a date or an amount. Rows are statement, property, item.
func (c *crawl) countQualified(rows [][]rdf.Term, claim string, items []string) (statements, filled int) {
	ofClaim, value := make(map[rdf.Term]bool), c.schema.Wikibase.As(wikibase.MainValue, claim)
	for _, row := range rows {
		if row[1].Value == value && slices.Contains(items, row[2].Value) {
			ofClaim[row[0]] = true
		}
	}
	counts, seen := make(map[string]int), make(map[[2]rdf.Term]bool)
	for _, row := range rows {
		p := row[1].Value
		if ofClaim[row[0]] && p != value && !seen[[2]rdf.Term(row)] && slices.Contains([]string{wikibase.ItemType, wikibase.TimeType, wikibase.QuantityType}, c.typeOf(p)) {
			seen[[2]rdf.Term(row)] = true
			counts[p]++
			filled = max(filled, counts[p])
		}
	}
	return len(ofClaim), filled
}
