package cachedb_test

import (
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/spade/spade/internal/cachedb"
	"github.com/spade/spade/rdf"
)

func Example() {
	check := func(err error) {
		if err != nil {
			log.Panic(err)
		}
	}
	dir, err := os.MkdirTemp("", "spade")
	check(err)
	defer os.RemoveAll(dir)
	c, err := cachedb.Open(filepath.Join(dir, "moons.db"), cachedb.Options{Endpoint: "http://localhost:3030/moons"})
	check(err)
	defer c.Close()

	w, err := c.Begin("all moons", nil)
	check(err)
	defer w.Close()
	batch := w.NewBatch()
	check(batch.Add(rdf.NewIRI("http://example.org/Io"), "http://example.org/radius", rdf.NewInteger(1822)))
	check(batch.Commit(cachedb.Step{Name: "Jupiter"}))
	id, err := w.Finish(cachedb.Ending{})
	check(err)

	snapshot, err := c.Snapshot(id)
	check(err)
	defer snapshot.Close()
	radii, err := snapshot.Edges("http://example.org/radius")
	check(err)
	moons, err := snapshot.Terms(radii.Subjects)
	check(err)
	fmt.Println(moons[0], radii.Literals[radii.Objects[0].Literal()].Value)
	// Output: <http://example.org/Io> 1822
}
