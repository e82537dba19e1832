package testbed

import (
	"bytes"
	"context"
	"io"
	"regexp"

	"github.com/spade/spade/internal/testbed/fault"
	"github.com/spade/spade/internal/vocab"
)

// QLeverLike is Oxigraph behind a proxy that imitates QLever, which no registry
// serves.
const QLeverLike Engine = "qlever-like"

type qleverLike struct{ backend }

func startQLeverLike(ctx context.Context) (backend, error) {
	oxigraph, err := startOxigraph(ctx)
	return qleverLike{oxigraph}, err
}

func (q qleverLike) create(ctx context.Context) (*Dataset, error) {
	d, err := q.backend.create(ctx)
	if err != nil {
		return nil, err
	}
	proxy := fault.New(d.URL, fault.Plan{Faults: []fault.Fault{fault.QLever}, NoLog: true})
	load, release := d.load, d.release
	d.URL, d.BareURL = proxy.URL, proxy.URL
	d.load = func(ctx context.Context, graph string, r io.Reader) error {
		triples, err := io.ReadAll(r)
		if err != nil {
			return err
		}
		held := asQLeverHolds(triples)
		if err := load(ctx, graph, bytes.NewReader(held)); err != nil || graph == "" {
			return err
		}
		return load(ctx, "", bytes.NewReader(held)) // its default graph is the union, without repeats
	}
	d.release = func() {
		release()
		proxy.Close()
	}
	return d, nil
}

var (
	fraction  = regexp.MustCompile(`( "[-+]?[0-9.]+([eE][-+]?[0-9]+)?"\^\^<` + vocab.XSD + `)(decimal|float)>`)
	yearAlone = regexp.MustCompile(`( "-?[0-9]{4})-00-00"\^\^<` + vocab.XSD + `date>`)
)

// asQLeverHolds makes every fraction a double, and a date without a month a year.
func asQLeverHolds(triples []byte) (held []byte) {
	for line := range bytes.Lines(triples) {
		if bytes.Contains(line, []byte("^^")) {
			line = fraction.ReplaceAll(line, []byte("${1}double>"))
			line = yearAlone.ReplaceAll(line, []byte(`${1}"^^<`+vocab.XSD+"gYear>"))
		}
		held = append(held, line...)
	}
	return held
}
