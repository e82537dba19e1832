package spade

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/analysis"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/names"
	"github.com/spade/spade/internal/testbed"
	"github.com/spade/spade/internal/vocab"
)

const lakes = "http://lakes.example/"

var lakeTriples = strings.NewReplacer("<:", "<"+lakes, " a ", " <"+vocab.Type+"> ", " label ", " <"+vocab.Label+"> ").Replace(`
<:c1> label "Mountain lake"@en .
<:p1> label "Area (km²)"@en .
<:p2> label "has country"@en .
<:p3> label "inflow/outflow"@en .
<:p4> label "depth"@en .
<:p5> label "Depth"@en .
<:one> a <:c1> .
<:one> <:p1> "3" .
<:one> <:p2> <:north> .
<:one> <:p3> "2" .
<:one> <:p4> "5" .
<:two> a <:c1> .
<:two> <:p2> <:north> .
<:two> <:p5> "6" .
<:river1> <:feeds> <:one> .
<:river2> <:feeds> <:one> .
<:river2> <:length> "40" .
`)

func openLakes(t *testing.T) *Source {
	t.Helper()
	url := testbed.Serve(t, testbed.Oxigraph, strings.NewReader(lakeTriples)).URL
	s, err := Open(url, Config{Cache: filepath.Join(t.TempDir(), "cache.db")})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { s.Close() })
	return s
}

func TestNames_MayBeLabels(t *testing.T) {
	p, err := openLakes(t).plan(t.Context(), DefaultOptions(), false)
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"mountain lake", "Mountain Lakes", "c1"} {
		if got, err := p.names.IRI(names.Class, name); got != lakes+"c1" {
			t.Errorf("%q: got %q, %v", name, got, err)
		}
	}
	for name, want := range map[string]string{
		"area (km²)": "<p1>", "bin(Area (km²))": "bin(<p1>)", "Country/^has country": "<p2>/^<p2>", "inflow/outflow": "<p3>",
		"class": "<" + vocab.Type + ">",
	} {
		if got, err := p.names.Attributes("--by", name); err != nil || strings.ReplaceAll(got[0].ID(), lakes, "") != want {
			t.Errorf("%q: got %v, %v; want %s", name, got, err, want)
		}
	}
	_, err = p.names.IRI(names.Property, "depth")
	if want := "write <" + lakes + "p4> or <" + lakes + "p5>"; !errors.Is(err, ErrUsage) || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want %q", err, want)
	}
}

func TestPlan_ResolvesSlicesAndCorrections(t *testing.T) {
	o := DefaultOptions()
	o.Prefixes = map[string]string{"l": lakes}
	o.Slice = []string{"country = l:north", "<http://x/?a=b>=x=y", "^feeds/length=<http://x/40>", "p1=Q5"}
	o.Roles, o.Units, o.Missing = []string{"p1=stock"}, []string{"l:p1=km²"}, []string{"p1=-999", "p1=", "p2=l:none"}
	o.Totals, o.Names, o.Ignore = []string{"country=All countries"}, []string{"p3"}, []string{"mountain lake"}
	p, err := openLakes(t).plan(t.Context(), o, false)
	if err != nil {
		t.Fatal(err)
	}
	by := func(path ...string) attribute.Attribute { return attribute.Attribute{Path: path} }
	conditions, err := p.slices()
	if diff := cmp.Diff([]analysis.SliceRequest{
		{Attribute: by(lakes + "p2"), Values: []string{lakes + "north"}}, {Attribute: by("http://x/?a=b"), Values: []string{"x=y"}},
		{Attribute: by("^"+lakes+"feeds", lakes+"length"), Values: []string{"http://x/40"}}, {Attribute: by(lakes + "p1"), Values: []string{"Q5"}},
	}, conditions); diff != "" || err != nil {
		t.Errorf("slices: %v\n%s", err, diff)
	}
	if got := p.request.Paths; len(got) != 4 || got[2][0] != "^"+lakes+"feeds" {
		t.Errorf("the crawl is asked for %q", got)
	}
	var got analysis.Settings
	err = p.correct(&got)
	if diff := cmp.Diff(analysis.Settings{
		Thresholds: attribute.Thresholds{Corrections: map[string]attribute.Correction{
			lakes + "p1": {Role: "stock", Unit: "km²", Missing: []string{"-999", ""}}, lakes + "p2": {Missing: []string{lakes + "none"}},
		}},
		Totals: map[string][]string{lakes + "p2": {"All countries"}}, Names: []string{lakes + "p3"}, Ignore: []string{lakes + "c1"},
	}, got); diff != "" || err != nil {
		t.Errorf("corrections: %v\n%s", err, diff)
	}
	p.Roles = append(p.Roles, "area (km²)=flow")
	if err := p.correct(&got); !errors.Is(err, ErrUsage) || !strings.Contains(err.Error(), `both "stock" and "flow"`) {
		t.Errorf("two roles: %v", err)
	}
}

func TestValidate_NamesWhatIsMalformed(t *testing.T) {
	for want, change := range map[string]func(*Options){
		`--slice "p" is malformed`:     func(o *Options) { o.Slice = []string{"p"} },
		`--slice "p=" is malformed`:    func(o *Options) { o.Slice = []string{"p="} },
		"year( is never closed":        func(o *Options) { o.Slice = []string{"year(p=1"} },
		`"money" is no role; use one`:  func(o *Options) { o.Roles = []string{"p=money"} },
		"write it as PROPERTY=ROLE":    func(o *Options) { o.Roles = []string{"amount"} },
		"write it as PROPERTY=UNIT":    func(o *Options) { o.Units = []string{"=kg"} },
		`--missing "-1" is malformed`:  func(o *Options) { o.Missing = []string{"-1"} },
		`--total "p=" is malformed`:    func(o *Options) { o.Totals = []string{"p="} },
		`"why" is unknown; use one of`: func(o *Options) { o.Questions = []insight.Question{insight.Trend, "why"} },
	} {
		o := DefaultOptions()
		change(&o)
		if err := o.Validate(); !errors.Is(err, ErrUsage) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestAggregate_ReadsTheLinksThatItIsAskedFor(t *testing.T) {
	s, o := openLakes(t), DefaultOptions()
	o.Classes = []string{lakes + "c1"}
	// The first crawl has the facts, but none of the links to them.
	for _, want := range []struct {
		attribute, key string
		facts          float64
	}{{"<" + lakes + "p2>", "north", 2}, {"count(^<" + lakes + "feeds>)", "2", 1}, {"^<" + lakes + "feeds>/<" + lakes + "length>", "40", 1}} {
		r, err := s.Aggregate(t.Context(), Aggregation{By: []string{want.attribute}}, o)
		if err != nil {
			t.Fatal(err)
		}
		if groups := r.Insights[0].Groups; len(groups) != 1 || groups[0].Labels[0] != want.key || groups[0].Value != want.facts {
			t.Errorf("got %+v, want %+v", groups, want)
		}
	}
}

func TestAggregate_FindsAPropertyThatTheSampleLacks(t *testing.T) {
	var triples strings.Builder
	for i := range 200 {
		fmt.Fprintf(&triples, "<%slake%d> <%s> <%[1]sLake> .\n", lakes, i, vocab.Type)
	}
	fmt.Fprintf(&triples, "<%slake7> <%[1]smonster> \"yes\" .\n", lakes)
	s, err := Open(testbed.Serve(t, testbed.Oxigraph, strings.NewReader(triples.String())).URL, Config{Cache: filepath.Join(t.TempDir(), "cache.db")})
	if err != nil {
		t.Fatal(err)
	}
	defer s.Close()
	o := DefaultOptions()
	o.Classes, o.MaxFacts = []string{lakes + "Lake"}, 3
	if _, err := s.Aggregate(t.Context(), Aggregation{By: []string{lakes + "minster"}}, o); !errors.Is(err, ErrUsage) {
		t.Errorf("a property that nothing has: %v", err)
	}
	for _, by := range []string{lakes + "monster", "monster"} { // the short name takes a whole crawl
		r, err := s.Aggregate(t.Context(), Aggregation{By: []string{by}}, o)
		if err != nil {
			t.Fatal(err)
		}
		if in := r.Insights[0]; in.Basis != insight.Endpoint || len(in.Groups) != 1 || in.Groups[0].Value != 1 {
			t.Errorf("by %s: %s groups %+v", by, in.Basis, in.Groups)
		}
	}
}
