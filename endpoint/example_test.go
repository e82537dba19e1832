package endpoint_test

import (
	"context"
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"

	"github.com/spade/spade/endpoint"
)

func Example() {
	// An endpoint that stops at a limit of one row, and says so in a header.
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("X-SPARQL-MaxRows", "1")
		fmt.Fprint(w, `{"head": {"vars": ["name"]},
			"results": {"bindings": [{"name": {"type": "literal", "xml:lang": "en", "value": "Io"}}]}}`)
	}))
	defer server.Close()

	client, err := endpoint.New(server.URL, endpoint.Options{Contact: "you@example.org"})
	if err != nil {
		log.Print(err)
		return
	}
	defer client.Close()

	rows, err := client.Select(context.Background(), "SELECT ?name { ?moon <http://schema.org/name> ?name }", "name")
	fmt.Println(rows, endpoint.AskForLess(err))
	// Output: [["Io"@en]] true
}
