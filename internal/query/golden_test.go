package query_test

import (
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// These tests need no engine. Each compares a query with its exact text, in which
// comments give the reason for a line.

var notCompared = regexp.MustCompile(`(?m) *#.*$|^PREFIX.*$`)

// wantQuery compares two queries without their comments, prefixes and indentation.
func wantQuery(t *testing.T, got, want string) {
	t.Helper()
	lines := func(text string) (code []string) {
		for line := range strings.Lines(notCompared.ReplaceAllString(text, "")) {
			if line = strings.TrimSpace(line); line != "" {
				code = append(code, line)
			}
		}
		return code
	}
	if diff := cmp.Diff(lines(want), lines(got)); diff != "" {
		t.Errorf("-want +got:\n%s\nThe whole query:\n%s", diff, got)
	}
}

// shops are the orders, with several fees on one and a label for a shop.
func shops(t *testing.T) facts {
	f, err := inMemory(t, append(orders(),
		triple("o1", "fee", rdf.NewInteger(2)), triple("o1", "fee", rdf.NewInteger(4)), triple("o2", "fee", rdf.NewInteger(2)),
		graph.Triple{Subject: iri("north"), Property: vocab.Label, Object: rdf.NewText("North", "en")},
	), things, true)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func TestText(t *testing.T) {
	f := shops(t)
	for question, want := range map[string]string{
		"count by parcel/line": `
			SELECT ?parcelLine (COUNT(DISTINCT ?fact) AS ?value) # two parcels lead one order to a line
			WHERE {
			  ?fact a ex:Thing .
			  ?fact ex:parcel/ex:line ?parcelLine .
			}
			GROUP BY ?parcelLine
			ORDER BY DESC(?value)`,
		"count fee by shop": `
			SELECT ?shop (COUNT(?fee) AS ?value) # every value counts, even one that two orders have
			WHERE {
			  ?fact a ex:Thing .
			  ?fact ex:shop ?shop .
			  ?fact ex:fee ?fee .
			}
			GROUP BY ?shop
			ORDER BY DESC(?value)`,
		"sum fee by shop": `
			SELECT ?shop (SUM(?fee) AS ?value)
			WHERE { # plain triples repeat no row, so there is no subquery
			  ?fact a ex:Thing .
			  ?fact ex:shop ?shop .
			  ?fact ex:fee ?fee .
			}
			GROUP BY ?shop
			ORDER BY DESC(?value)`,
		"avg fee by parcel/line": `
			SELECT ?parcelLine (AVG(?fee) AS ?value) # AVG(DISTINCT) would merge the equal fees of two orders
			WHERE {
			  SELECT DISTINCT ?fact ?parcelLine ?fee # two routes to a line would count each fee twice
			  WHERE {
			    ?fact a ex:Thing .
			    ?fact ex:parcel/ex:line ?parcelLine .
			    ?fact ex:fee ?fee .
			  }
			}
			GROUP BY ?parcelLine
			ORDER BY DESC(?value)`,
		"sum parcel/line/quantity by shop": `
			SELECT ?shop (SUM(?parcelLineQuantity) AS ?value)
			WHERE {
			  # Without the holder, two lines of one order with the same quantity would count once.
			  SELECT DISTINCT ?fact ?shop ?parcelLineQuantityHolder ?parcelLineQuantity
			  WHERE {
			    ?fact a ex:Thing .
			    ?fact ex:shop ?shop .
			    ?fact ex:parcel/ex:line ?parcelLineQuantityHolder .
			    ?parcelLineQuantityHolder ex:quantity ?parcelLineQuantity .
			  }
			}
			GROUP BY ?shop
			ORDER BY DESC(?value)`,
		"min parcel/line/quantity by shop": `
			SELECT ?shop (MIN(?parcelLineQuantity) AS ?value)
			WHERE { # repeated rows cannot change a minimum, so there is no subquery
			  ?fact a ex:Thing .
			  ?fact ex:shop ?shop .
			  ?fact ex:parcel/ex:line ?parcelLineQuantityHolder .
			  ?parcelLineQuantityHolder ex:quantity ?parcelLineQuantity .
			}
			GROUP BY ?shop
			ORDER BY DESC(?value)`,
		"max rate by shop parcel": `
			SELECT ?shop ?parcel (MAX(?rate) AS ?value)
			WHERE { # nothing is OPTIONAL: a fact that lacks an attribute is in no group
			  ?fact a ex:Thing .
			  ?fact ex:shop ?shop .
			  ?fact ex:parcel ?parcel .
			  ?fact ex:rate ?rate .
			}
			GROUP BY ?shop ?parcel
			ORDER BY DESC(?value)`,
		"count by count(parcel)": `
			SELECT ?parcelCount (COUNT(DISTINCT ?fact) AS ?value)
			WHERE {
			  ?fact a ex:Thing .
			  {
			    SELECT ?fact (COUNT(DISTINCT ?parcel) AS ?parcelCount)
			    WHERE {
			      ?fact a ex:Thing . # or the subquery would range over the whole graph
			      ?fact ex:parcel ?parcel .
			    }
			    GROUP BY ?fact
			  }
			}
			GROUP BY ?parcelCount
			ORDER BY ?parcelCount # numbers are listed in their own order`,
	} {
		t.Run(question, func(t *testing.T) { wantQuery(t, f.answer(t, ask(question)).query.Text(""), want) })
	}
}

func TestText_OfASlice(t *testing.T) {
	whole := shops(t).answer(t, ask("sum fee by shop parcel/line"))
	slice := []aggregate.Condition{{Column: whole.Dimensions[1], Keys: []rdf.Term{iri("l1"), iri("l2")}}}
	a := sliced(t, whole, slice, []*attribute.Column{whole.Dimensions[0], whole.Measure}, 0)
	wantQuery(t, a.query.Text(""), `
		SELECT ?shop (SUM(?fee) AS ?value)
		WHERE {
		  SELECT DISTINCT ?fact ?shop ?fee # an order with both lines is in the slice once
		  WHERE {
		    ?fact a ex:Thing .
		    ?fact ex:parcel/ex:line ?parcelLine . # the slice comes first, as it narrows most
		    ?fact ex:shop ?shop .
		    ?fact ex:fee ?fee .
		    FILTER(?parcelLine IN (ex:l1, ex:l2))
		  }
		}
		GROUP BY ?shop
		ORDER BY DESC(?value)`)
}

func TestText_OfARanking(t *testing.T) {
	whole := shops(t).answer(t, ask("count by shop"))
	a := sliced(t, whole, nil, whole.Dimensions, 1)
	wantQuery(t, a.query.Text(""), `
		SELECT ?shop (COUNT(DISTINCT ?fact) AS ?value)
		WHERE {
		  ?fact a ex:Thing .
		  ?fact ex:shop ?shop .
		}
		GROUP BY ?shop
		ORDER BY DESC(?value) ?shop # the key breaks ties, so every run keeps the same groups
		LIMIT 1`)
	wantQuery(t, a.query.Labelled("", english), `
		SELECT (MIN(STR(COALESCE(?shopName, ?shopName2, ?shop))) AS ?shopLabel) # one label of several
		       ?value
		       ?shop
		WHERE {
		  { # the groups are finished before labels join them, or two labels would double a sum
		    SELECT ?shop (COUNT(DISTINCT ?fact) AS ?value)
		    WHERE {
		      ?fact a ex:Thing .
		      ?fact ex:shop ?shop .
		    }
		    GROUP BY ?shop
		    ORDER BY DESC(?value) ?shop
		    LIMIT 1
		  }
		  OPTIONAL { ?shop rdfs:label ?shopName FILTER(LANG(?shopName) = "en") }
		  OPTIONAL { ?shop rdfs:label ?shopName2 FILTER(LANG(?shopName2) IN ("mul", "")) }
		}
		GROUP BY ?shop ?value
		ORDER BY DESC(?value) ?shop
		LIMIT 1`)
}
