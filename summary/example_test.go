package summary_test

import (
	"log"
	"os"

	"github.com/spade/spade/summary"
)

func ExampleSummary_WriteText() {
	s := summary.Summary{
		Endpoint: "http://localhost:3030/zoo",
		Coverage: summary.Coverage{Whole: true, Triples: 2520, Read: 2520},
		Classes: []summary.Class{
			{IRI: "http://zoo.example/Animal", Label: "Animal", Members: 1200},
			{IRI: "http://zoo.example/Keeper", Label: "Keeper", Members: 45},
			{IRI: "http://zoo.example/Enclosure", Label: "Enclosure", Members: 30},
		},
	}
	if err := s.WriteText(os.Stdout, 2); err != nil {
		log.Fatal(err)
	}
	// Output:
	// http://localhost:3030/zoo
	// 2,520 triples, all read.
	//
	// 3 classes, by stated members
	//   1,200  Animal  http://zoo.example/Animal
	//      45  Keeper  http://zoo.example/Keeper
	//   … and 1 more
}
