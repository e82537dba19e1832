// Package testbed runs real SPARQL engines on loopback, for tests, benchmarks
// and the demo. An engine is installed on first use under the user's cache
// folder, and stops when the program that started it ends, however it ends.
//
// Tests use [Serve], [ServeFile] and [Each]; programs use [Start].
package testbed

import (
	"context"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
)

// An Engine names a SPARQL engine.
type Engine string

// The engines.
const (
	Fuseki     Engine = "fuseki"
	Oxigraph   Engine = "oxigraph"
	Virtuoso   Engine = "virtuoso"
	Blazegraph Engine = "blazegraph"
)

// Further set-ups, which have tests of their own.
const (
	FusekiTDB2 Engine = "fuseki-tdb2" // on disk, with a query timeout of one second
	FusekiRDFS Engine = "fuseki-rdfs" // ja:DatasetRDFS, by FusekiSchema
	RDF4J      Engine = "rdf4j"
	RDF4JRDFS  Engine = "rdf4j-rdfs" // with its RDFS inferencer
)

// Set-ups for measuring: on disk, as real endpoints are, and with no timeout.
const (
	FusekiOnDisk   Engine = "fuseki-disk" // TDB2
	OxigraphOnDisk Engine = "oxigraph-disk"
)

// Engines returns the engines that every test of [Each] runs on.
func Engines() []Engine { return []Engine{Fuseki, Oxigraph, Virtuoso, Blazegraph, QLeverLike} }

var starters = map[Engine]func(context.Context) (backend, error){
	Fuseki:     plainFuseki.start,
	FusekiTDB2: tdb2Fuseki.start,
	FusekiRDFS: rdfsFuseki.start,
	RDF4J:      startRDF4J(false),
	RDF4JRDFS:  startRDF4J(true),
	Oxigraph:   startOxigraph,
	Virtuoso:   startVirtuoso,
	Blazegraph: startBlazegraph,
	QLeverLike: startQLeverLike,

	FusekiOnDisk:   diskFuseki.start,
	OxigraphOnDisk: startOxigraphOnDisk,
}

func known() []Engine { return slices.Sorted(maps.Keys(starters)) }

// A backend is a running engine that holds many datasets.
type backend interface {
	create(ctx context.Context) (*Dataset, error)
	stop()
}

// A Server is a running engine. It is safe for concurrent use.
type Server struct{ backend backend }

// Start installs the engine if need be, and starts it.
func Start(ctx context.Context, engine Engine) (*Server, error) {
	start, ok := starters[engine]
	if !ok {
		return nil, fmt.Errorf("unknown engine %q: choose from %v", engine, known())
	}
	backend, err := start(ctx)
	if err != nil {
		return nil, fmt.Errorf("cannot start %s: %w", engine, err)
	}
	return &Server{backend}, nil
}

// Close stops the engine and deletes its data.
func (s *Server) Close() { s.backend.stop() }

// Load returns a new dataset whose default graph holds the N-Triples in r,
// which may be compressed with gzip.
func (s *Server) Load(ctx context.Context, r io.Reader) (*Dataset, error) {
	d, err := s.backend.create(ctx)
	if err != nil {
		return nil, err
	}
	if err := d.Add(ctx, r); err != nil {
		d.Close()
		return nil, err
	}
	return d, nil
}

// LoadFile is [Server.Load] from a .nt or .nt.gz file.
func (s *Server) LoadFile(ctx context.Context, path string) (*Dataset, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return s.Load(ctx, f)
}
