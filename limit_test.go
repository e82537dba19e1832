package spade

import (
	"testing"
	"time"

	"github.com/spade/spade/endpoint"
)

func TestOnlyWikidataHasATimeLimitByDefault(t *testing.T) {
	for _, c := range []struct {
		address     string
		given, want time.Duration
	}{
		{"wikidata", 0, 10 * time.Minute},
		{"wikidata", time.Hour, time.Hour},
		{"wikidata", NoTimeLimit, 0},
		{"localhost:3030/demo", 0, 0},
		{"localhost:3030/demo", time.Hour, time.Hour},
	} {
		source, err := Open(c.address, Config{}) // it sends nothing
		if err != nil {
			t.Fatal(err)
		}
		var got time.Duration
		if deadline, ok := endpoint.Deadline(source.limit(t.Context(), Options{TimeLimit: c.given})); ok {
			got = time.Until(deadline).Round(5 * time.Minute)
		}
		if source.Close(); got != c.want {
			t.Errorf("%s with %v has the limit %v, want %v", c.address, c.given, got, c.want)
		}
	}
}
