package crawl

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spade/spade/internal/cachedb"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/snapshot"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// A blank node's label holds within one reply only, and no query can name it.
// So all that is said of a blank node must come in one reply: its triples in
// both directions, the fact sets that it is in, and the same for every blank
// node that it is linked to.

const (
	stageBlanks    = "blanks"
	stepBlanksDone = "all blanks"
	blanksSeen     = cachedb.Scratch + "blanks met"
	anyBlankTriple = anyTriple + " FILTER(isBlank(?s) || isBlank(?o))"
	// memberMark, with a set's number, is the property of a row that puts a
	// blank node in that set.
	memberMark = "urn:spade:member:"
)

// A blankScope is the blank nodes that a crawl wants.
type blankScope struct {
	// nodes binds a variable to each of them once.
	nodes func(variable string) string
	// members holds, for each fact set, a pattern that binds ?s to its blank members.
	members []string
	all     bool // they are all those of the graph
}

func (c *crawl) everyBlank(members []string) blankScope {
	nodes := func(v string) string { return c.dialect.blanksIn(v, union("?"+v+" ?out ?far", "?far ?in ?"+v)) }
	return blankScope{nodes: nodes, members: members, all: true}
}

// readBlanks reads the triples that touch the blank nodes of a scope: in one
// reply if it can, else divided so that linked blank nodes stay together. Their
// count may be unknown.
func (c *crawl) readBlanks(ctx context.Context, scope blankScope, count int64) error {
	if _, done, err := c.writer.Done(stepBlanksDone); done || err != nil {
		return err
	}
	// Parts of two different divisions would hold some nodes twice.
	if err := c.writer.Undo(stageBlanks); err != nil {
		return err
	}
	c.report("blank nodes", 0, 0)
	gaps := len(c.gaps)
	r := c.blankRead(scope)
	r.count = count
	err := c.try(ctx, &r, triesForPart)
	if err != nil && !isFatal(err) {
		err = c.readBlanksInParts(ctx, scope, r)
	}
	if err != nil || len(c.gaps) > gaps {
		return err
	}
	c.report("blank nodes", r.count, r.count)
	return c.writer.NewBatch().Commit(cachedb.Step{Name: stepBlanksDone})
}

// blankRead returns the read of a scope in one reply.
func (c *crawl) blankRead(scope blankScope) read {
	triples := blankTriples(scope.nodes)
	if scope.all {
		triples = []string{anyBlankTriple}
	}
	where := union(append(triples, memberRows(scope, "")...)...)
	r := c.triples("the triples of blank nodes", "", addTripleOrMember)
	r.stage, r.pattern = stageBlanks, func(hashRange) string { return where }
	r.pageable = c.dialect.stableBlanks()
	return r
}

// fewBlanks reports whether the graph's triples with a blank node are not many
// more than a scope's, or within the budget if those could not be counted.
func (c *crawl) fewBlanks(ctx context.Context, inScope int64) (bool, error) {
	limit := max(c.request.Budget, snapshot.DefaultBudget)
	if inScope != unknown {
		limit = 4 * inScope
	}
	n, err := c.count(ctx, "s", limited(anyBlankTriple, limit+1, "s"))
	return err == nil && n <= limit, err
}

func (c *crawl) readBlanksInParts(ctx context.Context, scope blankScope, r read) error {
	if !scope.all {
		// The way to a scope's blank nodes is a long query, which every part
		// would repeat. If the graph has few others, all of them cost less.
		if few, err := c.fewBlanks(ctx, r.count); isFatal(err) {
			return err
		} else if few {
			scope = c.everyBlank(scope.members)
			r = c.blankRead(scope)
		}
	}
	within := func(s hashRange, v string) string {
		return "{ " + scope.nodes(v) + s.filter("MD5(STR(?"+v+"))") + " }"
	}
	if !c.dialect.stableBlanks() {
		links, err := c.tally(ctx, "the links between blank nodes", scope.nodes("s")+" ?s ?p ?o FILTER(isBlank(?o))", "p", unknown)
		switch {
		case isFatal(err):
			return err
		case err != nil:
			return c.addGap(r.what, r.count, err)
		}
		path := irisOf(links)
		r.indivisible = slices.ContainsFunc(path, func(p string) bool { return !rdf.Spellable(p) })
		within = func(s hashRange, v string) string { return byContent(scope, path, s, v) }
	}
	undivided := r.pattern
	r.pattern = func(s hashRange) string {
		if s == allHashes {
			return undivided(s)
		}
		nodes := func(v string) string { return within(s, v) }
		return union(append(blankTriples(nodes), memberRows(scope, nodes("s"))...)...)
	}
	gaps := len(c.gaps)
	if _, err := c.fetch(ctx, r); err != nil || len(c.gaps) > gaps {
		return err
	}
	all := union(scope.nodes("s"), scope.nodes("b")+" ?b ?p ?s")
	return c.checkBlanks(ctx, r.what, blanksSeen, c.dialect.blanksIn("s", all))
}

// blankTriples matches, once each, the triples from the blank nodes that nodes
// binds, and those to them from IRIs.
func blankTriples(nodes func(variable string) string) []string {
	return []string{
		nodes("s") + " " + anyTriple,
		nodes("o") + " " + anyTriple + " FILTER(!isBlank(?s))",
	}
}

// memberRows returns a pattern for each fact set that has blank members, which
// gives a row for each member that is also among some nodes.
func memberRows(scope blankScope, among string) (patterns []string) {
	for i, members := range scope.members {
		if members != "" {
			patterns = append(patterns, fmt.Sprintf(`%s %s BIND(<%s%d> AS ?p) BIND("" AS ?o)`, among, members, memberMark, i))
		}
	}
	return patterns
}

// byContent binds a variable to the blank nodes whose hash lies in a range.
// A blank node has no name, so it is hashed by its triples. Linked blank nodes are
// hashed by the triples of them all, so that they fall in the same part.
// A sum of digits stands in for a hash of many rows that ignores their order.
func byContent(scope blankScope, links []string, s hashRange, variable string) string {
	const digits = `<` + vocab.XSDInteger + `>(CONCAT("1", SUBSTR(REPLACE(` +
		`MD5(CONCAT(STR(?said), IF(isBlank(?end), "", STR(?end)))), "[a-f]", ""), 1, 7)))`
	saidOf := func(node string) string { return union(node+" ?said ?end", "?end ?said "+node) }
	node, nodes := "?"+variable, scope.nodes(variable)
	content := nodes + " " + saidOf(node)
	if len(links) > 0 {
		// Engines disagree on paths of length zero, hence a branch for lone nodes.
		link := fmt.Sprintf("%s (%s|^(%[2]s))", node, refs(links, "|"))
		content = union(
			content+" MINUS { "+link+" ?linked FILTER(isBlank(?linked)) }",
			"{ SELECT DISTINCT "+node+" ?linked WHERE { "+nodes+" "+link+"+ ?linked FILTER(isBlank(?linked)) } } "+saidOf("?linked"))
	}
	return fmt.Sprintf("{ { SELECT %[1]s (SUM(%[2]s) AS ?content) WHERE { %[3]s } GROUP BY %[1]s }%[4]s }",
		node, digits, content, s.filter(`MD5(COALESCE(STR(?content), ""))`))
}

// checkBlanks holds a scratch set of blank nodes against the number of values
// that a pattern gives ?s. Matching row counts are not enough: a node may
// have come in two replies, and Virtuoso has sent one twice in place of another.
func (c *crawl) checkBlanks(ctx context.Context, what, set, where string) error {
	met, err := c.subjectsOf(set)
	if err != nil {
		return err
	}
	err = retry(triesForLast, func() error {
		n, err := c.countOnce(ctx, "s", where)
		if err == nil && uint64(n) != met.GetCardinality() {
			return errMiscounted(human.Count(n, "blank node", "blank nodes"), int64(met.GetCardinality()))
		}
		return err
	})
	if err == nil || isFatal(err) {
		return err
	}
	return c.addGap(what, 0, err)
}

func addTripleOrMember(b *cachedb.Batch, t graph.Triple) error {
	if number, ok := strings.CutPrefix(t.Property, memberMark); ok {
		if i, err := strconv.Atoi(number); err == nil {
			return mark(b, t.Subject, blankMembers(i))
		}
	}
	for _, end := range []rdf.Term{t.Subject, t.Object} {
		if end.Kind == rdf.Blank {
			if err := mark(b, end, blanksSeen); err != nil {
				return err
			}
		}
	}
	return addTriple(b, t)
}

// blankMembers names the scratch set of the blank members of the i-th fact set.
func blankMembers(i int) string { return cachedb.Scratch + "blank members " + strconv.Itoa(i) }
