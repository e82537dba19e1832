package crawl

import (
	"context"
	"fmt"
	"strings"

	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// A feature is a part of SPARQL that some engines lack, and that we can do without.
type feature struct {
	expression string
	// learn is given the expression's value, which is "" if the engine has none.
	learn func(value string)
}

// learnFeatures notes in the schema what the endpoint cannot do.
func (c *crawl) learnFeatures(ctx context.Context) error {
	s := &c.schema
	features := []feature{
		{`MD5("a")`, func(hash string) { s.NoMD5 = hash != "0cc175b9c0f1b6a831c399e269772661" }},
		{`REPLACE("a1b", "\\P{L}+", " ")`, func(words string) { s.NoLetterClass = words != "a b" }},
	}
	const oneString = `sameTerm("x", "x"^^<` + vocab.XSDString + `>)`
	switch {
	case s.QLever: // it stores all strings alike, as a Wikibase writes them
	case s.Virtuoso:
		s.SplitsStrings = s.Wikibase == nil
	case s.Wikibase != nil: // of the other engines, only Blazegraph is of RDF 1.0
		features = append(features, feature{oneString, func(same string) { c.dialect.blazegraph = same == "false" }})
	default:
		features = append(features, feature{oneString, func(same string) { s.SplitsStrings = same == "false" }})
	}
	return c.tryFeatures(ctx, features)
}

// tryFeatures asks for all at once, and one by one if that is refused. A feature
// that gets no clear answer is taken to be as the standard has it.
func (c *crawl) tryFeatures(ctx context.Context, features []feature) error {
	values, err := c.evaluate(ctx, features)
	switch {
	case isFatal(err):
		return err
	case err == nil:
		for i, f := range features {
			f.learn(values[i].Value)
		}
	case isRefused(err) && len(features) == 1:
		features[0].learn("")
	case isRefused(err):
		for i := range features {
			if err := c.tryFeatures(ctx, features[i:i+1]); err != nil {
				return err
			}
		}
	}
	return nil
}

func (c *crawl) evaluate(ctx context.Context, features []feature) (values []rdf.Term, err error) {
	var variables []string
	var binds strings.Builder
	for i, f := range features {
		variables = append(variables, fmt.Sprint("feature", i))
		fmt.Fprintf(&binds, "BIND(%s AS ?%s) ", f.expression, variables[i])
	}
	query := "SELECT ?" + strings.Join(variables, " ?") + " WHERE { " + binds.String() + "}"
	err = retry(triesForPart, func() error {
		switch rows, err := c.querier.Select(ctx, query, variables...); {
		case len(rows) == 1:
			values = rows[0]
			return nil
		case isRefused(err):
			return permanent{err}
		case err != nil:
			return err
		default:
			return badReply("the endpoint sends no row for a constant")
		}
	})
	return values, err
}
