package cachedb

import (
	"compress/gzip"
	"os"
	"path/filepath"
	"testing"

	"github.com/spade/spade/internal/testbed/ntriples"
)

func BenchmarkMuseum(b *testing.B) {
	dir := os.Getenv("SPADE_GRAPHS")
	if dir == "" {
		b.Skip("SPADE_GRAPHS is not set")
	}
	file := must(os.Open(filepath.Join(dir, "npg-museum.nt.gz")))(b)
	defer file.Close()
	triples := must(ntriples.Read(must(gzip.NewReader(file))(b)))(b)
	c := openTemporary(b)
	id := store(b, c, triples)
	size := must(os.Stat(c.Path()))(b).Size()
	perSecond := func(b *testing.B) { b.ReportMetric(float64(b.N*len(triples))/b.Elapsed().Seconds(), "triples/s") }

	b.Run("write", func(b *testing.B) {
		for b.Loop() {
			store(b, openTemporary(b), triples)
		}
		perSecond(b)
		b.ReportMetric(float64(size)/float64(len(triples)), "B/triple")
	})
	b.Run("open", func(b *testing.B) {
		for b.Loop() {
			must(c.Snapshot(id))(b).Close()
		}
	})
	b.Run("read", func(b *testing.B) {
		for b.Loop() {
			s := must(c.Snapshot(id))(b)
			for _, property := range s.Properties() {
				must(s.Edges(property))(b)
			}
			s.Close()
		}
		perSecond(b)
	})
}
