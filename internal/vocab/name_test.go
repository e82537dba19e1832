package vocab_test

import (
	"testing"

	"github.com/spade/spade/internal/vocab"
)

func TestReadable(t *testing.T) {
	for iri, want := range map[string]string{
		"http://x/birthPlace": "birth place", "http://x#hasISBN": "has ISBN", "http://x/Paul_McCartney/": "Paul McCartney",
		"http://x/Caf%C3%A9": "Café", "http://x/100%": "100%", "urn:isbn:12": "12", "x:": "x:",
		"http://x/inXSDDateTime": "in XSD date time", "http://x/URLs": "URLs", "http://x/New+Zealand": "New Zealand", "http://x/C++": "C++",
	} {
		if got := vocab.Readable(iri); got != want {
			t.Errorf("%s: got %q, want %q", iri, got, want)
		}
	}
}
