package crawl

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/spade/spade/endpoint"
	"github.com/spade/spade/internal/cachedb"
	"github.com/spade/spade/internal/factset"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/snapshot"
	"github.com/spade/spade/internal/usage"
	"github.com/spade/spade/rdf"
)

// minSampleSize is the least that a set is cut down to for the endpoint's sake.
const minSampleSize = 1000

// A target is a fact set that is being crawled.
type target struct {
	graph.FactSet
	stated bool // the ontology adds no member, so the pattern goes without it
	// allSubjects is set if every member is sure to be the subject of a triple.
	allSubjects bool
	// maxFacts is the number of members past which the set is sampled.
	maxFacts int
	// uncounted is set if Total is only a lower bound.
	uncounted bool
	// hasBlanks is set if some members may be blank nodes, which come with
	// their triples and not with the others.
	hasBlanks bool
	// sampledPattern binds ?fact to the members that are read, and perhaps a few more. It
	// is empty where that is the whole pattern.
	sampledPattern string
	// listing is set once the members were listed for a round.
	listing *listing
}

// membersPattern binds a variable once to each member of some sets that is read.
func (c *crawl) membersPattern(targets []*target, variable string) string {
	patterns := mapped(targets, func(t *target) string { return rename(cmp.Or(t.sampledPattern, t.Pattern.String()), variable) })
	return c.dialect.distinct(variable, union(patterns...))
}

// shrink lowers the sample size to a fifth of the members that were too costly, or to
// minSampleSize, and reports whether it could.
func (t *target) shrink(members int) bool {
	tried := min(t.maxFacts, members)
	if tried <= minSampleSize {
		return false
	}
	t.maxFacts = max(tried/5, minSampleSize)
	return true
}

func (t *target) name() string { return human.Line(t.Selector.ID()) }

// solutions binds ?fact once to each member that passes a filter.
func (c *crawl) solutions(p graph.Pattern, filter string) string {
	where := "{ " + p.String() + " }" + filter
	if c.schema.Wikibase != nil && !p.Repeats {
		return where // DISTINCT over millions of items would time out
	}
	return "{ SELECT DISTINCT ?fact WHERE { " + where + " } }"
}

func (c *crawl) maxFacts() int { return cmp.Or(c.request.MaxFacts, factset.SampleSize(c.schema)) }

// newTarget finds the pattern of a selector and counts its members.
func (c *crawl) newTarget(ctx context.Context, selector graph.Selector, survey graph.Survey) (*target, error) {
	t := &target{FactSet: graph.FactSet{Selector: selector}, maxFacts: c.maxFacts()}
	err := c.checkClassProperties(selector)
	if err == nil {
		t.Pattern, err = factset.Pattern(selector, survey)
	}
	if err != nil {
		return nil, usage.Wrap(err)
	}
	if err := c.countMembers(ctx, t, survey); err != nil {
		return nil, err
	}
	stated, err := factset.StatedPattern(selector, survey.Schema)
	plain := stated.String() == t.Pattern.String()
	if t.allSubjects = plain && selector.Where == ""; err != nil || t.uncounted || plain {
		return t, err
	}
	// Both counts are confirmed, since equal wrong ones would lose members.
	all, err := c.confirm(ctx, "fact", c.solutions(t.Pattern, ""), int64(t.Total))
	if err == nil {
		t.Total = int(all)
		var n int64
		if n, err = c.count(ctx, "fact", c.solutions(stated, "")); err == nil && n == all && all > 0 {
			t.Pattern, t.stated, t.allSubjects = stated, true, true
		}
	}
	if isFatal(err) {
		return nil, err
	}
	return t, nil
}

// countMembers sets the Total. That of a set which will be listed in full is
// checked by the listing; that of a larger one is asked for twice. If the
// endpoint cannot count them all, it counts as many as can be read.
func (c *crawl) countMembers(ctx context.Context, t *target, survey graph.Survey) error {
	where := c.solutions(t.Pattern, "")
	n, err := c.countAll(ctx, t)
	if endpoint.CauseOf(err) == endpoint.Rejected && t.Selector.Where != "" {
		return usage.Errorf("--where: %w", err)
	}
	surveyed := 0
	if i := slices.Index(irisOf(survey.Classes), t.Selector.Class); i >= 0 {
		surveyed = int(survey.Classes[i].Count)
	}
	if isTooCostly(err) && 0 < surveyed && surveyed <= t.maxFacts {
		t.shrink(surveyed) // a limit that is never reached saves nothing
	}
	for again := err != nil && !isFatal(err); again; again = isTooCostly(err) && t.shrink(t.maxFacts) {
		n, err = c.count(ctx, "fact", limited(where, int64(t.maxFacts)+1, "fact"))
		if t.uncounted = n > int64(t.maxFacts); t.uncounted {
			n = max(n, int64(surveyed))
		}
	}
	if err != nil && !isFatal(err) {
		return fmt.Errorf("could not count the members of %s: %w", t.name(), err)
	}
	t.Total = int(n)
	return err
}

// countAll counts the members of t. Blazegraph takes COUNT(*) of one bare pattern from
// its index, and any other count from a scan. QLever is quick by a variable, and has
// been known to fail on COUNT(*).
func (c *crawl) countAll(ctx context.Context, t *target) (int64, error) {
	count := func(variable, where string) (int64, error) {
		n, err := c.count(ctx, variable, where)
		if err != nil || n <= int64(t.maxFacts) {
			return n, err
		}
		return c.confirm(ctx, variable, where, n)
	}
	if c.schema.Wikibase != nil && !t.Pattern.Repeats && !c.dialect.qlever {
		if n, err := count(allRows, t.Pattern.String()); !isRefused(err) {
			return n, err
		}
	}
	return count("fact", c.solutions(t.Pattern, ""))
}

// list finds the members that have an IRI: all, or enough to sample from.
func (c *crawl) list(ctx context.Context, t *target) (err error) {
	if t.Total > t.maxFacts {
		return c.listSample(ctx, t)
	}
	var n int64
	t.Members, n, err = c.listWhere(ctx, t, c.solutions(t.Pattern, " FILTER(isIRI(?fact))"), int64(t.Total))
	if isTooCostly(err) && t.shrink(t.Total) {
		return c.listFirst(ctx, t)
	} else if err != nil {
		return err
	}
	if listed := t.Members.GetCardinality(); listed < uint64(n) && !c.volatile() {
		return fmt.Errorf("the endpoint counts %s members of %s but sends some twice, and only %s in all",
			human.Int(n), t.name(), human.Int(listed))
	}
	// The listing confirms the count, or else there are blank nodes, or the
	// count was wrong.
	if (n != int64(t.Total) || n == 0) && c.readsBlanks() {
		t.hasBlanks, err = c.anyBlankMember(ctx, t)
	}
	t.Total = int(t.Members.GetCardinality())
	return err
}

func (c *crawl) anyBlankMember(ctx context.Context, t *target) (bool, error) {
	row, err := c.first(ctx, "the members of "+t.name(), "{ "+t.Pattern.String()+" } FILTER(isBlank(?fact))", "fact")
	return row != nil, err
}

// listWhere returns what a pattern binds ?fact to, and its number of solutions.
func (c *crawl) listWhere(ctx context.Context, t *target, where string, count int64) (*roaring.Bitmap, int64, error) {
	r := newRead("the members of "+t.name(), where, "fact")
	r.stage, r.required, r.pageable, r.count = "members", true, true, count
	set := cachedb.Scratch + r.step()
	r.open = c.intoCache(markFacts(set))
	n, err := c.fetch(ctx, r)
	if err != nil {
		return nil, 0, err
	}
	members, err := c.subjectsOf(set)
	return members, n, err
}

func markFacts(set string) rowFunc {
	return func(b *cachedb.Batch, row []rdf.Term) error {
		if row[0].Kind != rdf.IRI {
			return badReply("the endpoint sends a member that is no IRI")
		}
		return mark(b, row[0], set)
	}
}

// explainNoMembers returns the error for a selector that selects nothing.
func (c *crawl) explainNoMembers(ctx context.Context, selector graph.Selector) error {
	// A survey can suggest a name, but a typo is not worth a survey of a huge graph.
	const worthSurveying = 20_000_000
	switch {
	case c.schema.Wikibase != nil && selector.Class != "":
		return usage.Errorf("no item is an instance of %s; check the class, or try --subclasses", human.Line(selector.Class))
	case c.schema.Wikibase != nil || selector.Where != "":
		return snapshot.NoMembers(selector)
	}
	n, err := c.count(ctx, "s", limited(anyTriple, worthSurveying, "s"))
	if err == nil && n < worthSurveying {
		var survey graph.Survey
		if survey, err = c.survey(ctx); err == nil {
			if unknown := factset.Check(selector, survey); unknown != nil {
				return usage.Wrap(unknown)
			}
		}
	}
	if isFatal(err) {
		return err
	}
	return snapshot.NoMembers(selector)
}
