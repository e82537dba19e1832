package ntriples_test

import (
	"strings"
	"testing"

	"github.com/spade/spade/internal/testbed/ntriples"
)

func TestRead_Malformed(t *testing.T) {
	for _, line := range []string{`"a" <x:p> <x:o> .`, `<x:s> _:p <x:o> .`, `<x:s> <x:p> <x:o>`, `<x:s> <x:p> "open .`} {
		_, err := ntriples.Read(strings.NewReader("\n" + line))
		if err == nil || !strings.HasPrefix(err.Error(), "line 2: ") {
			t.Errorf("%s: got %v, want an error on line 2", line, err)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add("# A comment.\n<x:rex> <x:name> \"Rex\"@en .\n_:stray <x:name> _:tag .")
	f.Fuzz(func(t *testing.T, document string) {
		triples, _ := ntriples.Read(strings.NewReader(document))
		for _, triple := range triples {
			again, err := ntriples.Read(strings.NewReader(triple.String()))
			if err != nil || len(again) != 1 || again[0].String() != triple.String() {
				t.Errorf("%s reads back as %v, %v", triple, again, err)
			}
		}
	})
}
