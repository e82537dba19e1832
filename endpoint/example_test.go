package endpoint_test

import (
	"context"
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"

	"github.com/spade/spade/endpoint"
)

// A server answers three times under status 200, and only the first answer is whole.
func Example() {
	const start = `{"head": {"vars": ["moon"]}, "results": {"bindings": [{"moon": {"type": "literal", "value": "Io"}}`
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch r.URL.Path {
		case "/whole":
			fmt.Fprint(w, start, `, {"moon": {"type": "literal", "value": "Europa"}}]}}`)
		case "/capped": // as Virtuoso does at its row limit
			w.Header().Set("X-SPARQL-MaxRows", "1")
			fmt.Fprint(w, start, `]}}`)
		case "/timeout": // as Blazegraph does in mid-reply
			fmt.Fprint(w, start, `java.util.concurrent.TimeoutException`)
		}
	}))
	defer server.Close()

	for _, path := range []string{"/whole", "/capped", "/timeout"} {
		client, err := endpoint.New(server.URL+path, endpoint.Options{Contact: "you@example.org"})
		if err != nil {
			log.Panic(err)
		}
		rows, err := client.Select(context.Background(), "SELECT ?moon { [] <http://schema.org/name> ?moon }", "moon")
		switch {
		case err == nil:
			fmt.Println(path, "gave all rows:", rows)
		case endpoint.AskForLess(err):
			fmt.Println(path, "lost rows, and a smaller query may not")
		default:
			log.Panic(err)
		}
		client.Close()
	}
	// Output:
	// /whole gave all rows: [["Io"] ["Europa"]]
	// /capped lost rows, and a smaller query may not
	// /timeout lost rows, and a smaller query may not
}
