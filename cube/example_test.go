package cube_test

import (
	"context"
	"fmt"
	"log"

	"github.com/spade/spade/cube"
)

// Three films, of which the second has two genres. It counts in both, but only once
// for its studio. Adding up the studio's rows by genre would give 3 films and 70.
func Example() {
	studios, genres := []string{"North", "South"}, []string{"comedy", "drama"}
	studio, err := cube.NewDimension(len(studios), nil, []uint32{0, 0, 1})
	if err != nil {
		log.Fatal(err)
	}
	// Film i has the genres from offsets[i] up to offsets[i+1].
	offsets := []uint32{0, 1, 3, 4}
	genre, err := cube.NewDimension(len(genres), offsets, []uint32{0, 0, 1, 1})
	if err != nil {
		log.Fatal(err)
	}
	budget, err := cube.NewMeasure(nil, []float64{10, 30, 5})
	if err != nil {
		log.Fatal(err)
	}
	tables, err := cube.Group(context.Background(), cube.Lattice{
		Dimensions: []*cube.Dimension{studio, genre},
		Measures:   []*cube.Measure{budget},
		Nodes:      []cube.Node{{Dims: 0b11}, {Dims: 0b01}}, // by both, and by studio alone
	}, cube.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, t := range tables {
		for g, films := range t.Facts {
			name := studios[t.Keys[0][g]]
			if len(t.Keys) == 2 {
				name += ", " + genres[t.Keys[1][g]]
			}
			fmt.Printf("%s: %d for %v\n", name, films, t.Cells[0][g].Value(cube.Sum))
		}
	}
	// Output:
	// North, comedy: 2 for 40
	// North, drama: 1 for 30
	// South, drama: 1 for 5
	// North: 2 for 40
	// South: 1 for 5
}
