package wikibase_test

import (
	"strings"
	"testing"

	"github.com/spade/spade/internal/wikibase"
)

func TestIsBookkeeping(t *testing.T) {
	for _, c := range []struct {
		test    func(string) bool
		yes, no string
	}{
		{
			wikibase.IsBookkeeping,
			"topic's main category|Commons category|on focus list of Wikimedia project|maintained by WikiProject|category for people born here|described by source|different from",
			"IUCN protected areas category|category|member of the House of Commons|Creative Commons license|main subject|source of energy",
		},
		{
			wikibase.IsBookkeepingClass,
			"Wikidata property about Wikimedia categories|Wikidata property to link to Commons|Wikidata property to indicate a source",
			"Wikidata property for items about people|Wikidata property related to awards|Wikidata qualifier",
		},
	} {
		for labels, want := range map[string]bool{c.yes: true, c.no: false} {
			for label := range strings.SplitSeq(labels, "|") {
				if c.test(label) != want {
					t.Errorf("%q: got %v", label, !want)
				}
			}
		}
	}
}
