package testbed

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
)

const (
	fusekiVersion = "5.6.0"
	log4jVersion  = "2.25.2"
)

// A fusekiSetUp configures a number of datasets at the start. They are reused once closed.
type fusekiSetUp struct {
	slots   int
	dataset string // an assembler, in which SLOT stands for the dataset's name
}

var (
	plainFuseki = fusekiSetUp{128, `[a ja:RDFDataset]`}
	tdb2Fuseki  = fusekiSetUp{8, `[a tdb2:DatasetTDB2; tdb2:location "SLOT"; ja:context [ja:cxtName "arq:queryTimeout"; ja:cxtValue "1000"]]`}
	diskFuseki  = fusekiSetUp{8, `[a tdb2:DatasetTDB2; tdb2:location "SLOT"]`}
	rdfsFuseki  = fusekiSetUp{8, `[a ja:DatasetRDFS; ja:rdfsSchema "schema.nt"; ja:dataset [a ja:RDFDataset]]`}
)

// FusekiSchema is the ontology by which [FusekiRDFS] infers. Jena reads it once, at the start.
const FusekiSchema = `<http://example.org/River> <http://www.w3.org/2000/01/rdf-schema#subClassOf> <http://example.org/Line> .
<http://example.org/length> <http://www.w3.org/2000/01/rdf-schema#range> <http://www.w3.org/2001/XMLSchema#integer> .
`

type fuseki struct {
	*process
	free chan string // the URLs of the empty datasets
}

func (s fusekiSetUp) start(ctx context.Context) (backend, error) {
	if err := requireJava(); err != nil {
		return nil, err
	}
	classPath, err := installJars(ctx, "fuseki-"+fusekiVersion,
		"org.apache.jena:jena-fuseki-main:"+fusekiVersion,
		"org.apache.logging.log4j:log4j-slf4j2-impl:"+log4jVersion)
	if err != nil {
		return nil, err
	}
	p, err := launch(ctx, "/d0/sparql", func(folder string, port int) ([]string, error) {
		err := errors.Join(
			os.WriteFile(filepath.Join(folder, "config.ttl"), s.config(), 0o644),
			os.WriteFile(filepath.Join(folder, "schema.nt"), []byte(FusekiSchema), 0o644))
		return java(classPath, "org.apache.jena.fuseki.main.cmds.FusekiMainCmd",
			"--localhost", "--port", strconv.Itoa(port), "--config", "config.ttl", "--quiet"), err
	})
	if err != nil {
		return nil, err
	}
	f := &fuseki{p, make(chan string, s.slots)}
	for slot := range s.slots {
		f.free <- fmt.Sprintf("%s/d%d", p.url, slot)
	}
	return f, nil
}

func (s fusekiSetUp) config() []byte {
	config := []byte(`PREFIX : <http://jena.apache.org/fuseki#>
		PREFIX ja: <http://jena.hpl.hp.com/2005/11/Assembler#>
		PREFIX tdb2: <http://jena.apache.org/2016/tdb#>
	`)
	for slot := range s.slots {
		name := "d" + strconv.Itoa(slot)
		config = fmt.Appendf(config, `[] a :Service; :name %q; :dataset %s; :endpoint
			[:operation :query; :name "sparql"], [:operation :update; :name "update"], [:operation :gsp-rw; :name "data"] .
		`, name, strings.ReplaceAll(s.dataset, "SLOT", name))
	}
	return config
}

func (f *fuseki) create(context.Context) (*Dataset, error) {
	select {
	case base := <-f.free:
		d := &Dataset{URL: base + "/sparql", BareURL: base + "/sparql", updateURL: base + "/update", load: graphStore(base + "/data?")}
		d.release = func() {
			if d.Update(context.Background(), "DROP ALL") == nil {
				f.free <- base
			}
		}
		return d, nil
	default:
		return nil, fmt.Errorf("all %d datasets of Fuseki are in use: close some", cap(f.free))
	}
}
