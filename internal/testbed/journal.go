package testbed

import (
	"bufio"
	"bytes"
	"context"
	"io"
	"path/filepath"
	"testing"
)

// wikidataStore is how the Wikidata Query Service sets up Blazegraph, as far as
// that goes without its extensions: triples on disk, in wide trees.
const wikidataStore = `com.bigdata.journal.AbstractJournal.bufferMode=DiskRW
com.bigdata.service.AbstractTransactionService.minReleaseAge=1
com.bigdata.rdf.store.AbstractTripleStore.quads=false
com.bigdata.rdf.store.AbstractTripleStore.statementIdentifiers=false
com.bigdata.rdf.store.AbstractTripleStore.textIndex=false
com.bigdata.rdf.store.AbstractTripleStore.axiomsClass=com.bigdata.rdf.axioms.NoAxioms
com.bigdata.rdf.sail.truthMaintenance=false
com.bigdata.rdf.sail.bufferCapacity=100000
com.bigdata.btree.writeRetentionQueue.capacity=4000
com.bigdata.btree.BTree.branchingFactor=128
com.bigdata.namespace.kb.lex.com.bigdata.btree.BTree.branchingFactor=400
com.bigdata.namespace.kb.spo.com.bigdata.btree.BTree.branchingFactor=1024
com.bigdata.journal.AbstractJournal.file=`

// OpenJournal starts a Blazegraph of its own, set up as Wikidata's, on a journal
// file that it creates if need be. Closing the dataset stops it, and leaves the file.
func OpenJournal(ctx context.Context, file string) (*Dataset, error) {
	file, err := filepath.Abs(file)
	if err != nil {
		return nil, err
	}
	p, err := launchBlazegraph(ctx, wikidataStore+file+"\n", 100_000_000) // for large updates
	if err != nil {
		return nil, err
	}
	address := p.url + "/sparql"
	load := func(ctx context.Context, _ string, triples io.Reader) error {
		return inPieces(triples, func(piece io.Reader) error { return post(ctx, address, "application/x-turtle", piece) })
	}
	return &Dataset{URL: address, BareURL: address, updateURL: address, load: load, release: p.stop}, nil
}

// ServeJournal is [Serve] by [OpenJournal].
func ServeJournal(t testing.TB, r io.Reader) *Dataset {
	t.Helper()
	if !listed(t, Blazegraph) {
		t.Skipf("needs a real engine: set SPADE_ENGINES=%s", Blazegraph)
	}
	d, err := OpenJournal(t.Context(), filepath.Join(t.TempDir(), "store.jnl"))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(d.Close)
	if err := d.Add(t.Context(), r); err != nil {
		t.Fatal(err)
	}
	return d
}

// inPieces hands on the lines of r in pieces that one transaction takes.
func inPieces(r io.Reader, take func(io.Reader) error) error {
	const size = 100 << 20
	var piece bytes.Buffer
	lines := bufio.NewScanner(r)
	for lines.Scan() {
		piece.Write(lines.Bytes())
		if piece.WriteByte('\n'); piece.Len() < size {
			continue
		}
		if err := take(&piece); err != nil {
			return err
		}
		piece.Reset()
	}
	if err := lines.Err(); err != nil {
		return err
	}
	return take(&piece)
}
