package crawl

import (
	"flag"
	"io"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/testbed"
	"github.com/spade/spade/internal/testbed/gen"
)

var benchTriples = flag.Int("triples", 1_000_000, "triples in the class that BenchmarkColdCrawl reads")

// BenchmarkColdCrawl sets the crawl of a class against one query that streams
// the same triples to nowhere, as curl would.
func BenchmarkColdCrawl(b *testing.B) {
	path := filepath.Join(b.TempDir(), "flat.nt")
	file := must(os.Create(path))(b)
	must(0, gen.Flat(gen.Shape{Facts: *benchTriples / 10, Dimensions: 3, Values: 100, Measures: 6}, 1).Write(file))(b)
	must(0, file.Close())(b)
	r := Request{Selectors: []graph.Selector{{Class: gen.FlatClass}}, PathLength: 1, Infer: true}
	for _, engine := range []testbed.Engine{testbed.Fuseki, testbed.Oxigraph, testbed.Blazegraph} { // Virtuoso streams no such reply
		b.Run(string(engine), func(b *testing.B) {
			address := testbed.ServeFile(b, engine, path).URL
			stream(b, address) // warms the engine up
			var streaming, crawling time.Duration
			var requests int
			peak := watchHeap(b)
			for b.Loop() {
				start := time.Now()
				stream(b, address)
				streaming += time.Since(start)
				start = time.Now()
				_, requests = facts(b, address, newCache(b), r)
				crawling += time.Since(start)
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(streaming.Seconds()/float64(b.N), "s/stream")
			b.ReportMetric(crawling.Seconds()/float64(b.N), "s/crawl")
			b.ReportMetric(crawling.Seconds()/streaming.Seconds(), "ratio")
			b.ReportMetric(float64(requests), "requests")
			b.ReportMetric(float64(peak.Load()>>20), "peak-heap-MB")
		})
	}
}

func stream(b *testing.B, address string) {
	form := url.Values{"query": {"SELECT ?s ?p ?o { ?s a <" + gen.FlatClass + "> ; ?p ?o }"}}
	request := must(http.NewRequestWithContext(b.Context(), http.MethodPost, address, strings.NewReader(form.Encode())))(b)
	request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	request.Header.Set("Accept", "application/sparql-results+json")
	request.Header.Set("Accept-Encoding", "identity")
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		b.Fatal(err)
	}
	defer response.Body.Close()
	if n := must(io.Copy(io.Discard, response.Body))(b); n < int64(*benchTriples) {
		b.Fatalf("%s, and %d bytes", response.Status, n)
	}
}

// watchHeap keeps the largest size of the heap until the benchmark ends.
func watchHeap(b *testing.B) *atomic.Uint64 {
	peak := new(atomic.Uint64)
	go func() {
		for b.Context().Err() == nil {
			var stats runtime.MemStats
			runtime.ReadMemStats(&stats)
			peak.Store(max(peak.Load(), stats.HeapAlloc))
			time.Sleep(50 * time.Millisecond)
		}
	}()
	return peak
}
