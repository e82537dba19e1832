package crawl

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/spade/spade/internal/cachedb"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/rdf"
)

// Why a graph is not read whole.
var (
	errPastBudget = errors.New("the graph is past the budget")
	errPastLimits = errors.New("the endpoint cannot send the whole graph within its limits")
)

func tooLarge(err error) bool {
	return errors.Is(err, errPastBudget) || errors.Is(err, errPastLimits) || errors.Is(err, errTooSlow)
}

// pastLimits gives up on the whole graph. The error keeps only the text of its
// cause, so that no read takes it for a reason to ask for less.
func (c *crawl) pastLimits(cause error) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.unread.TooCostly = true
	return fmt.Errorf("%w: %s", errPastLimits, cause.Error())
}

// size counts the graph's triples, but stops once they are past the budget.
func (c *crawl) size(ctx context.Context) (int64, error) {
	if c.schema.Wikibase != nil {
		return 0, errPastBudget // most of its triples are not worth reading
	}
	n, err := c.count(ctx, "s", limited(anyTriple, c.request.Budget+1, "s"))
	switch {
	case isFatal(err):
		return 0, err
	case isTooCostly(err):
		c.cannotScan = true
		return 0, c.pastLimits(err)
	case err != nil:
		return 0, fmt.Errorf("could not count the graph's triples: %w; name a class with --class", err)
	case n > c.request.Budget:
		return n, errPastBudget
	default:
		return n, nil
	}
}

// crawlWhole reads every triple.
func (c *crawl) crawlWhole(ctx context.Context) (int64, error) {
	start := time.Now()
	total, err := c.size(ctx)
	if err != nil {
		return 0, err
	}
	if c.suitsOneReply(total, time.Since(start)) {
		if id, err := c.crawlInOneReply(ctx, total); !errors.Is(err, errNotInOneReply) {
			return id, err
		}
	}
	return c.crawlByProperty(ctx, total)
}

// crawlByProperty reads a few properties at a time, and then the blank nodes.
func (c *crawl) crawlByProperty(ctx context.Context, total int64) (_ int64, err error) {
	// One scan counts both: the triples with a blank node stand under a property of their own.
	const withBlank = "urn:spade:blank"
	body := anyTriple + " FILTER(!isBlank(?s) && !isBlank(?o))"
	sorted := "?s ?stated ?o BIND(IF(isBlank(?s) || isBlank(?o), <" + withBlank + ">, ?stated) AS ?p)"
	if c.dialect.stableBlanks() {
		body, sorted = anyTriple, anyTriple
	}
	properties, tallyErr := c.tally(ctx, "the properties", sorted, "p", total)
	switch {
	case isFatal(tallyErr):
		return 0, tallyErr
	case isTooCostly(tallyErr) && total > replyRows:
		return 0, c.pastLimits(tallyErr)
	case tallyErr != nil:
		properties = nil
	case sumOf(properties) > c.request.Budget:
		return 0, errPastBudget
	}
	blanks := int64(unknown)
	if i := slices.IndexFunc(properties, func(t graph.Tally) bool { return t.IRI == withBlank }); i >= 0 {
		blanks = properties[i].Count
		properties = slices.Delete(properties, i, i+1)
	}
	scope := graph.Scope{Extent: graph.Whole}
	if err := c.begin(scope, taskOf(scope, fmt.Sprint(properties))); err != nil {
		return 0, err
	}
	defer c.writer.Close()

	if tallyErr == nil {
		if err = c.runJob(ctx, c.byProperty(properties, body)); err == nil {
			err = c.checkProperties(properties)
		}
	} else {
		r := c.triples("the graph's triples", body, addTriple)
		r.stage, r.pageable = stageTriples, true
		_, err = c.fetch(ctx, r)
	}
	// Equal counts prove that there is no blank node only if neither is wrong,
	// and two wrong ones do not agree.
	if err == nil && !c.dialect.stableBlanks() && (tallyErr != nil || blanks > 0 || sumOf(properties) != total) {
		err = c.readBlanks(ctx, c.everyBlank(nil), blanks)
	}
	if err != nil {
		return 0, err
	}
	return c.finishWhole(ctx, sumOf(properties))
}

func (c *crawl) byProperty(properties []graph.Tally, body string) job {
	return job{
		stage: stageTriples, title: "triples", items: upTo(len(properties)),
		rows: func(item uint32) int64 { return properties[item].Count },
		read: func(items []uint32) read {
			iris := mapped(items, func(item uint32) string { return properties[item].IRI })
			r := c.triples("the triples of "+rdf.NewIRI(iris[0]).String(), c.dialect.restrict("p", iris, "", body), addTriple)
			r.pageable = true
			return r
		},
	}
}

// finishWhole ends a crawl in which the endpoint sent at least the given number of rows.
// It surveys what was read. That gives every engine the same survey, whatever it makes
// of a triple that is in two graphs.
func (c *crawl) finishWhole(ctx context.Context, rows int64) (int64, error) {
	d, err := c.draft()
	if err != nil {
		return 0, err
	}
	survey, err := graph.SurveyOf(d, nil)
	if err != nil {
		return 0, err
	}
	dropped, err := c.countNonTriples()
	if err != nil {
		return 0, err
	}
	_, repeated, err := c.writer.Done(stepRepeats)
	if err != nil {
		return 0, err
	}
	c.schema.Ontology = survey.Schema.Ontology
	c.schema.Repeats = c.schema.Repeats || repeated || survey.Triples+dropped < rows && len(c.gaps) == 0
	survey.Schema = c.schema
	return c.finish(ctx, cachedb.Ending{Record: cachedb.Record{Scope: graph.Scope{Extent: graph.Whole}, Survey: survey}})
}
