package testbed

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
)

const (
	fusekiVersion = "5.6.0"
	log4jVersion  = "2.25.2"
	// fusekiSlots datasets are configured at the start, and reused once closed.
	fusekiSlots = 128
)

type fuseki struct {
	*process
	free chan string // the URLs of the empty datasets
}

func startFuseki(ctx context.Context) (backend, error) {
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
		err := os.WriteFile(filepath.Join(folder, "config.ttl"), fusekiConfig(), 0o644)
		return java(classPath, "org.apache.jena.fuseki.main.cmds.FusekiMainCmd",
			"--localhost", "--port", strconv.Itoa(port), "--config", "config.ttl", "--quiet"), err
	})
	if err != nil {
		return nil, err
	}
	f := &fuseki{p, make(chan string, fusekiSlots)}
	for slot := range fusekiSlots {
		f.free <- fmt.Sprintf("%s/d%d", p.url, slot)
	}
	return f, nil
}

func fusekiConfig() []byte {
	config := []byte("PREFIX : <http://jena.apache.org/fuseki#>\nPREFIX ja: <http://jena.hpl.hp.com/2005/11/Assembler#>\n")
	for slot := range fusekiSlots {
		config = fmt.Appendf(config, `[] a :Service; :name "d%d"; :dataset [a ja:RDFDataset]; :endpoint
			[:operation :query; :name "sparql"], [:operation :update; :name "update"], [:operation :gsp-rw; :name "data"] .
		`, slot)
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
		return nil, fmt.Errorf("all %d datasets of Fuseki are in use: close some", fusekiSlots)
	}
}
