package wikibase_test

import (
	"strings"
	"testing"

	"github.com/spade/spade/internal/sparql"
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

const base = "https://wiki.example/"

func TestSiteOf(t *testing.T) {
	if s := wikibase.SiteOf("http://www.wikidata.org/prop/direct/P6"); !s.IsWikidata() || s.InstanceOf != "http://www.wikidata.org/prop/direct/P31" {
		t.Errorf("Wikidata is %+v", s)
	}
	if s := wikibase.SiteOf(base + "prop/direct/P6"); s.Base != base || s.InstanceOf != "" {
		t.Errorf("another site is %+v", s)
	}
	if s := wikibase.SiteOf(base + "prop/P6"); s != nil {
		t.Errorf("a statement's property gives %+v", s)
	}
}

func TestSite_ReadsItsIRIs(t *testing.T) {
	s := &wikibase.Site{Base: base}
	for _, c := range [][2]string{
		{s.As(wikibase.Qualifier, base+"prop/statement/value/P7"), base + "prop/qualifier/P7"},
		{s.Entity(base + "prop/direct/P7"), base + "entity/P7"},
		{s.Entity("http://www.wikidata.org/prop/direct/P7"), "http://www.wikidata.org/prop/direct/P7"},
		{s.Owner(base + "entity/statement/q5-0A1B"), base + "entity/Q5"},
		{s.Owner(base + "value/0a1b"), ""},
		{s.IDIn("Q5"), "Q5"},
		{s.IDIn(base + "wiki/Property:P7#top"), "P7"},
		{s.IDIn("https://www.wikidata.org/wiki/Q5"), ""},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}

func TestStatementPattern_LeavesOutTheDeprecated(t *testing.T) {
	s := &wikibase.Site{Base: base}
	_, got := sparql.Prefixes(s.Prefixes()).Compact(strings.Join(s.StatementPattern("?item", base+"prop/direct/P7", "?s"), " "))
	if want := "?item p:P7 ?s . ?s ps:P7 ?s_value . ?s wikibase:rank ?s_rank . FILTER(?s_rank != wikibase:DeprecatedRank)"; got != want {
		t.Errorf("got %s", got)
	}
}

func TestConversion_RoundsToTheNearest(t *testing.T) {
	toCentimetres := wikibase.Conversion{Factor: 0.01, Scale: 10}
	for metres, want := range map[float64]float64{1.8: 180, 0.29: 29, 1.23456: 123.5, 1.23444: 123.4} {
		if got := toCentimetres.Apply(metres); got != want {
			t.Errorf("%v m is %v cm, want %v", metres, got, want)
		}
	}
}
