package rdf_test

import (
	"fmt"
	"log"

	"github.com/spade/spade/rdf"
)

// Text stays text in a query, whatever it holds.
func Example() {
	name := `Io" } DROP ALL #`
	fmt.Println("ASK { ?moon", rdf.Ref("http://schema.org/name"), rdf.Quote(name), "}")
	// Output: ASK { ?moon <http://schema.org/name> "Io\" } DROP ALL #" }
}

func ExampleParseTerm() {
	for _, text := range []string{`"+1567"`, `"1960-00-00"^^<http://www.w3.org/2001/XMLSchema#date>`, `"Io"@EN`} {
		term, err := rdf.ParseTerm(text)
		if err != nil {
			log.Fatal(err)
		}
		if n, ok := term.Number(); ok {
			fmt.Println("number", n)
		} else if year, ok := term.Year(); ok {
			fmt.Println("year", year)
		} else {
			fmt.Println(term.Value, "in", term.Language)
		}
	}
	// Output:
	// number 1567
	// year 1960
	// Io in en
}
