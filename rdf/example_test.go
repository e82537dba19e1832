package rdf_test

import (
	"fmt"
	"log"

	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// The keys of an insight's groups are N-Triples terms.
func ExampleParseTerm() {
	for _, key := range []string{`"+1567"`, `"1960-00-00"^^<http://www.w3.org/2001/XMLSchema#date>`, `<http://example.org/birthPlace>`} {
		term, err := rdf.ParseTerm(key)
		if err != nil {
			log.Fatal(err)
		}
		if n, ok := term.Number(); ok {
			fmt.Println("number", n)
		} else if year, ok := term.Year(); ok {
			fmt.Println("year", year)
		} else {
			fmt.Println(vocab.Readable(term.Value))
		}
	}
	// Output:
	// number 1567
	// year 1960
	// birth place
}
