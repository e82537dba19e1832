package cube_test

import (
	"context"
	"fmt"
	"log"

	"github.com/spade/spade/cube"
)

// Three people. The second has two nationalities, and the third no known age.
func Example() {
	countries := []string{"Brazil", "France"}
	nationality, err := cube.NewDimension(len(countries), []uint32{0, 1, 3, 4}, []uint32{0, 0, 1, 1})
	if err != nil {
		log.Fatal(err)
	}
	age, err := cube.NewMeasure([]uint32{0, 1, 2, 2}, []float64{40, 66})
	if err != nil {
		log.Fatal(err)
	}
	tables, err := cube.Group(context.Background(), cube.Lattice{
		Dimensions: []*cube.Dimension{nationality},
		Measures:   []*cube.Measure{age},
		Nodes:      cube.AllNodes(1),
	}, cube.Options{})
	if err != nil {
		log.Fatal(err)
	}
	t := tables[0]
	for g, code := range t.Keys[0] {
		fmt.Printf("%s: %d people, average age %v\n", countries[code], t.Facts[g], t.Cells[0][g].Value(cube.Avg))
	}
	// Output:
	// Brazil: 2 people, average age 53
	// France: 2 people, average age 66
}
