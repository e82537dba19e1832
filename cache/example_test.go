package cache_test

import (
	"fmt"
	"log"

	"github.com/spade/spade/cache"
)

// The file is what spade analyze left behind for a graph of cafés.
func Example() {
	file, err := cache.Open("../testdata/format1.db")
	if err != nil {
		log.Fatal(err)
	}
	crawls, err := file.Crawls()
	if err != nil {
		log.Fatal(err)
	}
	cafes, err := file.Table(crawls[0].ID, crawls[0].FactSets[0].ID)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(cafes.Size, "of", cafes.ID, "from", file.Source)
	fmt.Println(cafes.Facts[0])
	for _, a := range cafes.Attributes {
		switch a.Label {
		case "district":
			fmt.Println(a.Label, a.Terms(0))
		case "seats":
			fmt.Println(a.Label, a.Numbers(0))
		}
	}
	// Output:
	// 240 of <http://cafes.example/terms/Cafe> from http://localhost:3030/cafes
	// <http://cafes.example/cafe/0>
	// district [<http://cafes.example/district/0>]
	// seats [62]
}
