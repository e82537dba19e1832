package crawl

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spade/spade/cache"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/rdf"
)

// A blank node's label holds within one reply only, and no query can name it.
// So all that is said of a blank node must come in one reply: its triples in
// both directions, the fact sets that it is in, and the same for every blank
// node that it is linked to.

const (
	stageBlanks    = "blanks"
	stepBlanksDone = "all blanks"
	// memberMark, with a set's number, is the property of a row that puts a
	// blank node in that set.
	memberMark = "urn:spade:member:"
)

// A blankScope is the blank nodes that a crawl wants.
type blankScope interface {
	// nodes binds a variable to each of them once.
	nodes(variable string) string
	// members returns, for each fact set, a pattern that binds ?s to its blank members.
	members() []string
}

// everyBlank is the scope of a crawl of the whole graph.
type everyBlank struct{}

func (everyBlank) members() []string { return nil }

func (everyBlank) nodes(v string) string {
	return fmt.Sprintf("{ SELECT DISTINCT ?%[1]s WHERE { { ?%[1]s ?out ?far } UNION { ?far ?in ?%[1]s } FILTER(isBlank(?%[1]s)) } }", v)
}

// readBlanks reads the triples that touch the blank nodes of a scope: in one
// reply if it can, else divided so that linked blank nodes stay together.
func (c *crawler) readBlanks(ctx context.Context, scope blankScope) error {
	if _, done, err := c.writer.Done(stepBlanksDone); done || err != nil {
		return err
	}
	// Parts of two different divisions would hold some nodes twice.
	if err := c.writer.Undo(stageBlanks); err != nil {
		return err
	}
	c.report("blank nodes", 0, 0)
	r := c.triples("the triples of blank nodes", "", addTripleOrMember)
	r.stage = stageBlanks
	r.pattern = func(span) string { return blankTriples(scope, scope.nodes) }
	if scope == (everyBlank{}) {
		r.pattern = func(span) string { return anyTriple + " FILTER(isBlank(?s) || isBlank(?o))" }
	}
	gaps := len(c.gaps)
	err := c.try(ctx, &r, triesForPart)
	if err != nil && !fatal(err) {
		err = c.readBlanksInParts(ctx, scope, r)
	}
	if err != nil || len(c.gaps) > gaps {
		return err
	}
	c.report("blank nodes", r.count, r.count)
	return c.writer.NewBatch().Commit(cache.Step{Name: stepBlanksDone})
}

func (c *crawler) readBlanksInParts(ctx context.Context, scope blankScope, r read) error {
	within := func(s span, v string) string {
		return "{ " + scope.nodes(v) + s.filter("MD5(STR(?"+v+"))") + " }"
	}
	if !c.dialect.stableBlanks() {
		links, err := c.tally(ctx, "the links between blank nodes", scope.nodes("s")+" ?s ?p ?o FILTER(isBlank(?o))", "p", unknown)
		switch {
		case fatal(err):
			return err
		case err != nil:
			return c.addGap(graph.Gap{What: r.what, Missing: max(0, r.count), Cause: err.Error()})
		}
		path := irisOf(links)
		r.whole = slices.ContainsFunc(path, func(p string) bool { return !spellable(p) })
		within = func(s span, v string) string { return byContent(scope, path, s, v) }
	}
	undivided := r.pattern
	r.pattern = func(s span) string {
		if s == allHashes {
			return undivided(s)
		}
		return blankTriples(scope, func(v string) string { return within(s, v) })
	}
	_, err := c.fetch(ctx, r)
	return err
}

// blankTriples matches, once each, the triples from the blank nodes that nodes
// binds, those to them from IRIs, and their memberships.
func blankTriples(scope blankScope, nodes func(variable string) string) string {
	branches := []string{
		nodes("s") + " " + anyTriple,
		nodes("o") + " " + anyTriple + " FILTER(!isBlank(?s))",
	}
	var marks []string
	for i, members := range scope.members() {
		if members != "" {
			marks = append(marks, fmt.Sprintf(`%s BIND(<%s%d> AS ?p) BIND("" AS ?o)`, members, memberMark, i))
		}
	}
	if len(marks) > 0 {
		branches = append(branches, nodes("s")+" { SELECT ?s ?p ?o WHERE { "+union(marks...)+" } }")
	}
	return union(branches...)
}

// byContent binds a variable to the blank nodes whose hash lies in a span.
// Having no name, a node is hashed by what is said of it, and of all the nodes
// that it can reach by links in either direction: those get the same hash. A
// sum of digits stands in for a hash of many rows that ignores their order.
func byContent(scope blankScope, links []string, s span, variable string) string {
	node, reach := "?"+variable, ""
	if len(links) > 0 {
		either := refs(links, "|")
		node = "?linked"
		reach = fmt.Sprintf("?%s (%s|^(%[2]s))* ?linked . FILTER(isBlank(?linked))", variable, either)
	}
	const digits = `<` + rdf.XSDInteger + `>(CONCAT("1", SUBSTR(REPLACE(MD5(CONCAT(STR(?said), IF(isBlank(?end), "", STR(?end)))), "[a-f]", ""), 1, 7)))`
	return fmt.Sprintf(
		"{ { SELECT ?%[1]s (SUM(%[2]s) AS ?content) WHERE { %[3]s %[4]s { %[5]s ?said ?end } UNION { ?end ?said %[5]s } } GROUP BY ?%[1]s }%[6]s }",
		variable, digits, scope.nodes(variable), reach, node, s.filter(`MD5(COALESCE(STR(?content), ""))`))
}

func addTripleOrMember(b *cache.Batch, t graph.Triple) error {
	if number, ok := strings.CutPrefix(t.Property, memberMark); ok {
		if i, err := strconv.Atoi(number); err == nil {
			return mark(b, t.Subject, blankMembers(i))
		}
	}
	return addTriple(b, t)
}

// blankMembers names the scratch set of the blank members of the i-th fact set.
func blankMembers(i int) string { return cache.Scratch + "blank members " + strconv.Itoa(i) }
