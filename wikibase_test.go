package spade_test

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/spade/spade"
	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/sparql"
	"github.com/spade/spade/internal/testbed"
	"github.com/spade/spade/internal/testbed/gen"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/internal/wikibase"
	"github.com/spade/spade/rdf"
	"github.com/spade/spade/summary"
)

const wikibaseBase = gen.WikibaseBase

// A naiveWikibase holds triples by subject and property, and reads them the slow way.
type naiveWikibase map[rdf.Term]map[string][]rdf.Term

func newNaiveWikibase(g gen.Graph) naiveWikibase {
	n := make(naiveWikibase)
	for t := range g {
		if n[t.Subject] == nil {
			n[t.Subject] = make(map[string][]rdf.Term)
		}
		property := strings.TrimPrefix(strings.TrimPrefix(t.Property, wikibaseBase+"prop/"), wikibase.Ontology)
		n[t.Subject][property] = append(n[t.Subject][property], t.Object)
	}
	return n
}

func (n naiveWikibase) along(from []rdf.Term, path ...string) []rdf.Term {
	for _, property := range path {
		var next []rdf.Term
		for _, t := range from {
			next = append(next, n[t][property]...)
		}
		from = next
	}
	return from
}

func (n naiveWikibase) humans() []rdf.Term {
	return slices.DeleteFunc(slices.Collect(maps.Keys(n)), func(t rdf.Term) bool {
		return !slices.Contains(n[t]["direct/P31"], rdf.NewIRI(wikibaseBase+"entity/Q5"))
	})
}

func (n naiveWikibase) best(item rdf.Term, property string) []rdf.Term {
	return slices.DeleteFunc(slices.Clone(n[item][property]), func(s rdf.Term) bool {
		return !slices.Contains(n[s][vocab.Type], rdf.NewIRI(wikibase.Ontology+"BestRank"))
	})
}

func (n naiveWikibase) awards() []rdf.Term {
	return slices.DeleteFunc(n.along(n.humans(), "P166"), func(s rdf.Term) bool { return strings.HasSuffix(n[s]["rank"][0].Value, "DeprecatedRank") })
}

func (n naiveWikibase) number(node rdf.Term, property string) float64 {
	x, _ := n[node][property][0].Number()
	return x
}

// periods returns the first years of the periods that some dates are known to be in.
func (n naiveWikibase) periods(nodes []rdf.Term, years int64, precision float64) (keys []string) {
	for _, node := range nodes {
		year, _ := n[node]["timeValue"][0].Year()
		if n.number(node, "timePrecision") == 7 {
			year -= 50 // the middle of the century that ends then
		}
		if n.number(node, "timePrecision") >= precision {
			keys = append(keys, strconv.FormatInt(year/years*years, 10))
		}
	}
	return keys
}

func (n naiveWikibase) centimetres(person rdf.Term) (amounts []float64) {
	for _, node := range n.along(n.best(person, "P2048"), "statement/value-normalized/P2048") {
		amounts = append(amounts, math.Round(1e4*n.number(node, "quantityAmount"))/100)
	}
	return amounts
}

func (n naiveWikibase) latestFollowers(person rdf.Term) (amounts []float64) {
	last := ""
	for _, s := range n.best(person, "P8687") {
		when := fmt.Sprint(iris(n[s]["qualifier/P585"]))
		if when == "[]" {
			when = ""
		}
		if when > last {
			last, amounts = when, nil
		}
		if when == last {
			amounts = append(amounts, n.number(s, "statement/P8687"))
		}
	}
	return amounts
}

func (n naiveWikibase) crowns(award rdf.Term) (amounts []float64) {
	for _, node := range n[award]["qualifier/value/P2121"] {
		if strings.HasSuffix(n[node]["quantityUnit"][0].Value, "/Q4917") {
			amounts = append(amounts, n.number(node, "quantityAmount"))
		}
	}
	return amounts
}

func iris(terms []rdf.Term) (values []string) {
	for _, t := range terms {
		if !strings.Contains(t.Value, "genid") {
			values = append(values, t.Value)
		}
	}
	return values
}

// valuesByKey returns the groups of an insight with one dimension.
func valuesByKey(t *testing.T, in insight.Insight) map[string]float64 {
	values := make(map[string]float64)
	for _, g := range in.Groups {
		key, err := rdf.ParseTerm(g.Keys[0])
		if err != nil {
			t.Fatal(err)
		}
		if x, ok := key.Number(); ok {
			key.Value = strconv.FormatFloat(x, 'f', -1, 64)
		}
		values[key.Value] = g.Value
	}
	return values
}

// A meaning is an aggregate of humans or of their statements, with its naive reading.
type meaning struct {
	statements, by, measure, unit string
	keys                          func(fact rdf.Term) []string
	amounts                       func(fact rdf.Term) []float64
}

func (n naiveWikibase) meanings() []meaning {
	by := func(path ...string) func(rdf.Term) []string {
		return func(fact rdf.Term) []string { return iris(n.along([]rdf.Term{fact}, path...)) }
	}
	born := func(years int64, precision float64) func(rdf.Term) []string {
		return func(p rdf.Term) []string {
			return n.periods(n.along(n.best(p, "P569"), "statement/value/P569"), years, precision)
		}
	}
	subjects := make(map[rdf.Term]rdf.Term)
	for _, person := range n.humans() {
		for _, award := range n[person]["P166"] {
			subjects[award] = person
		}
	}
	return []meaning{
		{by: "year(date of birth)", keys: born(1, 9)},
		{by: "decade(date of birth)", keys: born(10, 8)},
		{by: "century(date of birth)", keys: born(100, 7)},
		{by: "occupation", measure: "height", unit: "centimetres", keys: by("direct/P106"), amounts: n.centimetres},
		{by: "height", keys: func(p rdf.Term) []string { return strings.Fields(strings.Trim(fmt.Sprint(n.centimetres(p)), "[]")) }},
		{by: "decade(date of birth)", measure: "followers", keys: born(10, 8), amounts: n.latestFollowers},
		{statements: "award received", by: "decade(point in time)", keys: func(s rdf.Term) []string { return n.periods(n[s]["qualifier/value/P585"], 10, 8) }},
		{statements: "award received", by: "award", measure: "prize money", unit: "crowns", keys: by("statement/P166"), amounts: n.crowns},
		{statements: "award received", by: "conferred by/continent", keys: by("qualifier/P1027", "direct/P30")},
		{statements: "award received", by: "human/occupation", measure: "subject/followers",
			keys:    func(s rdf.Term) []string { return by("direct/P106")(subjects[s]) },
			amounts: func(s rdf.Term) []float64 { return n.latestFollowers(subjects[s]) }},
	}
}

// check holds the aggregate's sums, or its counts, against the naive ones.
func (c meaning) check(t *testing.T, n naiveWikibase, source *spade.Source, o spade.Options) *insight.Result {
	facts, a := n.humans(), spade.Aggregation{By: []string{c.by}, Measure: c.measure}
	if c.statements != "" {
		facts, o.Statements = n.awards(), []string{c.statements}
	}
	want := make(map[string]float64)
	for _, fact := range facts {
		amounts := []float64{1}
		if c.measure != "" {
			amounts, a.Function = c.amounts(fact), insight.Sum
		}
		for _, key := range c.keys(fact) {
			for _, x := range amounts {
				want[key] += x
			}
		}
	}
	result := aggregated(t, source, a, o)
	in := result.Insights[0]
	if diff := cmp.Diff(want, valuesByKey(t, in), cmpopts.EquateApprox(1e-9, 0)); diff != "" || in.FactSet.Facts != len(facts) {
		t.Errorf("%s, of %d facts, basis %s (-want +got):\n%s%q\n%s", in.Title, in.FactSet.Facts, in.Basis, diff, in.Warnings, in.SPARQL)
	}
	if in.Measure != nil && in.Measure.Unit != c.unit {
		t.Errorf("%s is in %q, want %q", in.Title, in.Measure.Unit, c.unit)
	}
	return result
}

func TestAggregate_WikibaseMeaning(t *testing.T) {
	g := gen.Wikibase(150, 2)
	n := newNaiveWikibase(g)
	testbed.Each(t, func(t *testing.T, engine testbed.Engine) {
		url := testbed.Serve(t, engine, g.Reader()).URL
		for _, maxFacts := range []int{60, 0} { // the endpoint's figures, and our own
			source, o := openSource(t, url, spade.Config{}), ofClass("human")
			o.MaxFacts = maxFacts
			if _, err := source.Summary(t.Context(), "", o); err != nil { // one crawl for all
				t.Fatal(err)
			}
			for _, c := range n.meanings() {
				if result := c.check(t, n, source, o); maxFacts == 0 {
					wantOutcome(t, source, result, insight.Agrees)
				}
			}
		}
	})
}

func TestAnalyze_SmallWikibaseNeedsNoOptions(t *testing.T) {
	url, config := testbed.Serve(t, testbed.Oxigraph, gen.Wikibase(500, 1).Reader()).URL, spade.Config{Cache: filepath.Join(t.TempDir(), "cache.db")}
	source, o := openSource(t, url, config), spade.DefaultOptions()
	o.K = 30
	result := analysed(t, source, o)
	wantOutcome(t, source, result, insight.Agrees)
	var titles []string
	for _, in := range result.Insights {
		titles = append(titles, in.Title)
		// Each follows another property, and so would make a strong finding.
		if strings.Contains(in.SPARQL, "P910") || strings.Contains(in.SPARQL, "P5008") || strings.Contains(in.Title+in.Finding, "statement") {
			t.Errorf("%s: %s", in.Title, in.Finding)
		}
	}
	for _, want := range []string{"Number of awards received by humans by decade and award", "Average height of humans by occupation"} {
		if !slices.Contains(titles, want) {
			t.Errorf("no insight is %q, among %q", want, titles)
		}
	}
	again := openSource(t, url, config)
	if diff := cmp.Diff(result, analysed(t, again, o)); diff != "" || again.Requests() > 0 {
		t.Errorf("a second run sent %d requests (-first +second):\n%s", again.Requests(), diff)
	}
}

// namesakes are items that share their labels with those of the generated Wikibase:
// a song, a class with two instances, and an occupation of two people.
const namesakes = `
wd:Q901 rdfs:label "Human"@en
wd:Q902 rdfs:label "country"@en; schema:description "a style of music"@en
wd:Q6256 schema:description "a state"@en
wd:Q903 wdt:P31 wd:Q902
wd:Q904 wdt:P31 wd:Q902
wd:Q905 rdfs:label "nurse"@en; schema:description "a wet nurse"@en
wd:Q1000001 wdt:P106 wd:Q905
wd:Q1000002 wdt:P106 wd:Q905
wd:Q906 rdfs:label "painter"@en`

func TestAggregate_WikibaseNames(t *testing.T) {
	const byID = "<" + wikibaseBase + "entity/Q5> by <" + wikibaseBase + "prop/direct/P27> for [painter]"
	testbed.Each(t, func(t *testing.T, engine testbed.Engine) {
		url := testbed.Serve(t, engine, io.MultiReader(gen.Wikibase(40, 1).Reader(), inFull(namesakes))).URL
		ask := func(source *spade.Source, class, by, slice string) (string, error) {
			o := ofClass(class)
			o.Slice, o.Languages = []string{slice}, []string{"fr"}
			result, err := source.Aggregate(t.Context(), spade.Aggregation{By: []string{by}}, o)
			if err != nil {
				return "", err
			}
			in := result.Insights[0]
			return fmt.Sprint(in.FactSet.ID, " by ", in.Dimensions[0].ID, " for ", in.Slice[0].Labels), nil
		}
		config := spade.Config{Cache: filepath.Join(t.TempDir(), "cache.db")}
		source := openSource(t, url, config)
		for _, names := range [][3]string{
			{"Humans", "country of citizenship", "occupation=painter"},
			{"être humain", "Pays de citoyenneté", "P106=Q304"},
			{"human", "nationality", "wd:P106=https://wikibase.example/wiki/Item:Q304"},
			{"https://wikibase.example/wiki/Q5#P31", "https://wikibase.example/wiki/Property:P27", "occupation=wd:Q304"},
		} {
			if got, err := ask(source, names[0], names[1], names[2]); got != byID {
				t.Errorf("%q: got %s, %v", names, got, err)
			}
		}
		warm := openSource(t, url, config)
		if got, err := ask(warm, "human", "country of citizenship", "occupation=painter"); got != byID || warm.Requests() > 0 {
			t.Errorf("after %d requests: %s, %v", warm.Requests(), got, err)
		}
		for want, names := range map[string][3]string{
			`class "country" is ambiguous; write Q6256 (a state) or Q902 (a style of music)`: {"country", "P30", "P30=Q100"},
			`value "nurse" is ambiguous; write Q303 or Q905 (a wet nurse)`:                   {"human", "P27", "occupation=nurse"},
			`no class is called "painter" in the languages fr, mul, en`:                      {"painter", "P27", "P21=male"},
			`no property is called "a\" } \\ b"`:                                             {"human", `a" } \ b`, "P21=male"},
			"no item is an instance of https://elsewhere.example/wiki/Q5":                    {"https://elsewhere.example/wiki/Q5", "P27", "P21=male"},
		} {
			if _, err := ask(source, names[0], names[1], names[2]); !errors.Is(err, spade.ErrUsage) || !strings.Contains(err.Error(), want) {
				t.Errorf("%q: got %v, want %s", names, err, want)
			}
		}
	})
}

func TestAnalyze_PoolsNoDatedSeries(t *testing.T) {
	whole := gen.Wikibase(300, 1)
	var dump gen.Graph = func(yield func(graph.Triple) bool) { // in which most people have several counts
		for t := range whole {
			if strings.HasSuffix(t.Property, "/direct/P8687") && !yield(graph.Triple{Subject: t.Subject, Property: t.Property, Object: rdf.NewInteger(7)}) ||
				!strings.Contains(t.Subject.Value, "/statement/") && !yield(t) {
				return
			}
		}
	}
	for name, c := range map[string]struct {
		graph      gen.Graph
		statements []string
	}{"statements": {whole, []string{"followers"}}, "direct claims alone": {dump, nil}} {
		o := ofClass("human")
		o.Statements = c.statements
		s, err := openSource(t, testbed.Serve(t, testbed.Oxigraph, c.graph.Reader()).URL, spade.Config{}).Summary(t.Context(), "", o)
		if err != nil {
			t.Fatal(err)
		}
		attributes := s.FactSets[0].Attributes
		i := slices.IndexFunc(attributes, func(a summary.Attribute) bool { return a.Label == "followers" })
		if i < 0 || attributes[i].Measure || !strings.Contains(attributes[i].PassedOver, "date") {
			t.Errorf("%s: followers are no. %d of %+v", name, i, attributes)
		}
	}
}

// oddValues has a class of three items, with a length as a qualifier in two units, and
// dates on both sides of the year 0.
const oddValues = `
wd:P1 wikibase:directClaim wdt:P1; wikibase:propertyType wikibase:WikibaseItem; rdfs:label "instance of"@en
wd:P2 wikibase:directClaim wdt:P2; wikibase:propertyType wikibase:Time; rdfs:label "point in time"@en
wd:P3 wikibase:directClaim wdt:P3; wikibase:propertyType wikibase:Quantity; rdfs:label "length"@en
wd:Q1 wdt:P1 wd:Q9; p:P1 s:a; wdt:P2 "-0500-01-01T00:00:00Z"^^xsd:dateTime; p:P2 s:d; wdt:P3 30; wdt:P3 90; p:P3 s:g; p:P3 s:h
wd:Q2 wdt:P1 wd:Q9; p:P1 s:b; wdt:P2 "0100-01-01T00:00:00Z"^^xsd:dateTime; p:P2 s:e
wd:Q3 wdt:P1 wd:Q9; p:P1 s:c; wdt:P2 "0100-01-01T00:00:00Z"^^xsd:dateTime; p:P2 s:f
s:a ps:P1 wd:Q9; wikibase:rank wikibase:NormalRank; pq:P3 30; pqv:P3 v:30; pq:P3 2; pqv:P3 v:2
s:b ps:P1 wd:Q9; wikibase:rank wikibase:NormalRank; pq:P3 90; pqv:P3 v:90
s:c ps:P1 wd:Q9; wikibase:rank wikibase:NormalRank
s:d rdf:type wikibase:BestRank; psv:P2 v:d
s:e rdf:type wikibase:BestRank; psv:P2 v:e
s:f rdf:type wikibase:BestRank; psv:P2 v:f
s:g rdf:type wikibase:BestRank; psv:P3 v:30; pq:P2 "-1100-01-01T00:00:00Z"^^xsd:dateTime
s:h rdf:type wikibase:BestRank; psv:P3 v:90; pq:P2 "-1200-01-01T00:00:00Z"^^xsd:dateTime
v:d wikibase:timeValue "-0500-01-01T00:00:00Z"^^xsd:dateTime; wikibase:timePrecision 7
v:e wikibase:timeValue "0100-01-01T00:00:00Z"^^xsd:dateTime; wikibase:timePrecision 7
v:f wikibase:timeValue "0100-01-01T00:00:00Z"^^xsd:dateTime; wikibase:timePrecision 9
v:30 wikibase:quantityAmount 30; wikibase:quantityUnit wd:Q60; wikibase:quantityNormalized v:1800
v:90 wikibase:quantityAmount 90; wikibase:quantityUnit wd:Q60; wikibase:quantityNormalized v:5400
v:2 wikibase:quantityAmount 2; wikibase:quantityUnit wd:Q61; wikibase:quantityNormalized v:7200
v:1800 wikibase:quantityAmount 1800; wikibase:quantityUnit wd:Q62
v:5400 wikibase:quantityAmount 5400; wikibase:quantityUnit wd:Q62
v:7200 wikibase:quantityAmount 7200; wikibase:quantityUnit wd:Q62`

// inFull turns lines of prefixed names, with semicolons, into N-Triples.
func inFull(text string) io.Reader {
	prefixes := sparql.Standard()
	maps.Copy(prefixes, (&wikibase.Site{Base: wikibaseBase}).Prefixes())
	prefixes["s"], prefixes["v"] = wikibaseBase+"entity/statement/", wikibaseBase+"value/"
	text = regexp.MustCompile(`(?m) ([0-9]+)(;|$)`).ReplaceAllString(text, ` "$1"^^xsd:integer$2`)
	text = regexp.MustCompile(`\b[a-z]+:\w+`).ReplaceAllStringFunc(text, func(name string) string {
		iri, _ := prefixes.Expand(name)
		return rdf.Ref(iri)
	})
	var b strings.Builder
	for line := range strings.Lines(strings.TrimSpace(text)) {
		subject, rest, _ := strings.Cut(strings.TrimSpace(line), " ")
		for pair := range strings.SplitSeq(rest, "; ") {
			fmt.Fprintln(&b, subject, pair, ".")
		}
	}
	return strings.NewReader(b.String())
}

func TestAggregate_OddValuesOfAWikibase(t *testing.T) {
	testbed.Each(t, func(t *testing.T, engine testbed.Engine) {
		source := openSource(t, testbed.Serve(t, engine, inFull(oddValues)).URL, spade.Config{})
		for _, c := range []struct {
			statements []string
			by         string
			want       map[string]float64
		}{
			{[]string{"P1"}, "length", map[string]float64{"30": 1, "90": 1, "120": 1}},
			{nil, "length", map[string]float64{"30": 1}},
			{nil, "century(P2)", map[string]float64{"-500": 1, "0": 1, "100": 1}},
			{nil, "decade(P2)", map[string]float64{"100": 1}},
		} {
			o := ofClass("Q9")
			o.Statements = c.statements
			result := aggregated(t, source, spade.Aggregation{By: []string{c.by}}, o)
			if got := valuesByKey(t, result.Insights[0]); !maps.Equal(got, c.want) {
				t.Errorf("%s: got %v, want %v", result.Insights[0].Title, got, c.want)
			}
			wantOutcome(t, source, result, insight.Agrees)
		}
	})
}

func TestAggregate_StatementsAboutAnyItem(t *testing.T) {
	source, o := openSource(t, testbed.Serve(t, testbed.Oxigraph, inFull(oddValues)).URL, spade.Config{}), spade.DefaultOptions()
	o.Statements = []string{"instance of"}
	result := aggregated(t, source, spade.Aggregation{By: []string{"subject"}}, o)
	if wantOutcome(t, source, result, insight.Agrees); len(result.Insights[0].Groups) != 3 {
		t.Errorf("got %+v", result.Insights[0].Groups)
	}
	o.Statements = append(o.Statements, "length")
	if _, err := source.Aggregate(t.Context(), spade.Aggregation{By: []string{"subject"}}, o); !errors.Is(err, spade.ErrUsage) {
		t.Errorf("of two sets: %v", err)
	}
}

// Asked without a unit, the endpoint would add crowns to shells.
func TestAggregate_QuantityThatASampleLacks(t *testing.T) {
	const lone = `
wd:P9 wikibase:directClaim wdt:P9; wikibase:propertyType wikibase:Quantity
wd:Q1000000 wdt:P9 5`
	url, o := testbed.Serve(t, testbed.Oxigraph, io.MultiReader(gen.Wikibase(60, 1).Reader(), inFull(lone))).URL, ofClass("human")
	o.MaxFacts = 3
	in := aggregated(t, openSource(t, url, spade.Config{}), spade.Aggregation{By: []string{"P21"}, Measure: "P9"}, o).Insights[0]
	if in.Basis != insight.Sample || !strings.Contains(in.NoQuery, "unit is unknown") {
		t.Errorf("the basis is %s, and the query %s%s", in.Basis, in.NoQuery, in.SPARQL)
	}
}
