package label_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/RoaringBitmap/roaring/v2"
	"pgregory.net/rapid"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/label"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

const ns = "http://test.example/"

var namespaces = map[string]string{
	"": ns, "rdf": vocab.RDF, "rdfs": vocab.RDFS, "owl": vocab.OWL, "skos": vocab.SKOS, "xl": vocab.SKOSXL, "foaf": vocab.FOAF, "sh": vocab.SHACL,
	"csvw": vocab.CSVW, "sdo": vocab.SchemaHTTPS, "crm": "http://www.cidoc-crm.org/cidoc-crm/", "aat": "http://vocab.getty.edu/aat/",
}

func expand(word string) string {
	if word == "a" {
		return vocab.Type
	}
	prefix, local, _ := strings.Cut(word, ":")
	return namespaces[prefix] + local
}

// parse reads triples that semicolons part, with prefixed names.
func parse(text string) []graph.Triple {
	var triples []graph.Triple
	for line := range strings.SplitSeq(strings.TrimSuffix(text, ";"), ";") {
		words := strings.SplitN(strings.TrimSpace(line), " ", 3)
		object, err := rdf.ParseTerm(words[2])
		if err != nil {
			object = rdf.NewIRI(expand(words[2]))
		}
		triples = append(triples, graph.Triple{Subject: rdf.NewIRI(expand(words[0])), Property: expand(words[1]), Object: object})
	}
	return triples
}

// each repeats text for ten trees, with $ as a tree's name and % as its number.
func each(text string) string {
	var b strings.Builder
	for i, tree := range strings.Fields("Alder Birch Cedar Elm Fir Hazel Larch Maple Oak Pine") {
		b.WriteString(strings.NewReplacer("$", tree, "%", fmt.Sprint(i)).Replace(text) + ";")
	}
	return b.String()
}

func inEnglish(g graph.Graph) *label.Labeler { return label.New(g, graph.Schema{}, []string{"en"}) }

// source says where a real name comes from, in several words if not from one triple.
var nameTests = []struct{ name, triples, want, source string }{
	{"a label", `:r1 rdfs:label "Birch"`, "Birch", "rdfs:label"},
	{"a label before synonyms", `:r1 rdfs:label "Abele"; :r1 rdfs:label "Berk"; :r1 skos:prefLabel "Birch"`, "Birch", "skos:prefLabel"},
	{"the plainest label", `:r1 rdfs:label "Curie, Marie"; :r1 rdfs:label "MC"; :r1 rdfs:label "Marie Curie"`, "Marie Curie", "rdfs:label"},
	{"a label that is the IRI", `:r1 rdfs:label "http://test.example/r1"; :r1 foaf:name "Birch"`, "Birch", "foaf:name"},
	{"a label that is a code", each(`:r% a :T; :r% rdfs:label "T-10%"; :r% :soortnaam "$"`), "Birch", "soortnaam"},
	{"a code among words", each(`:s% a :T; :s% rdfs:label "$"`) + `:r1 a :T; :r1 rdfs:label "1984"`, "1984", "rdfs:label"},
	{"a made-up label", `:r1 rdfs:label "trees #1"; :r1 :Title "Birch"`, "Birch", "Title"},
	{"a made-up label alone", `:r1 rdfs:label "trees #1"`, "trees #1", ""},
	{"a numbered title", `:r1 rdfs:label "Symphony #5"`, "Symphony #5", "rdfs:label"},
	{"given and family", `:r1 sdo:givenName "Ada"; :r1 sdo:familyName "King"`, "Ada King", "schema:givenName and schema:familyName"},
	{"columns", `:r1 :first_name "Ada"; :r1 :LastName "King"; :r1 :Title "Manager"`, "Ada King", "first_name and LastName"},
	{"SKOS-XL", `:r1 xl:prefLabel :n; :n xl:literalForm "berk"@nl; :r1 xl:prefLabel :e; :e xl:literalForm "birch"@en;
		:r1 xl:altLabel :a; :a xl:literalForm "silver birch"@en`, "birch", "skosxl:literalForm of skosxl:prefLabel"},
	{"PNV", `:r1 :hasName :n; :n :givenName "Jan"; :n :surnamePrefix "de"; :n :baseSurname "Wit"`, "Jan de Wit", "givenName and baseSurname of hasName"},
	{"appellations", `:r1 crm:P1_is_identified_by :i; :i rdf:value "12345678901234"; :r1 crm:P1_is_identified_by :f; :f rdf:value "Ada";
		:r1 crm:P1_is_identified_by :n; :n rdf:value "Ada King"`, "Ada King", "rdf:value of P1_is_identified_by"},
	{"a preferred title", `:r1 crm:P102_has_title :l; :l rdf:value "A longer title"; :r1 crm:P102_has_title :n; :n rdf:value "Dawn";
		:n crm:P2_has_type aat:300404670`, "Dawn", "rdf:value of P102_has_title"},
	{"any name node", each(`:r% a :T; :r% :zwany :n%; :n% rdf:value "$"`), "Birch", "rdf:value of zwany"},
	{"a link to a thing", each(`:r% a :T; :r% :fells :n%; :n% rdfs:label "$"; :n% :height "%"`), "r1", ""},
	{"a link to what others share", each(`:r% a :T; :r% :fells :n%; :n% rdfs:label "$"; :x :plants :n%`), "r1", ""},
	{"any property", each(`:r% a :T; :r% :puu "$"; :r% :tila "old tree"; :r% :koodi "AB%"`), "Birch", "puu"},
	{"any property, untyped", each(`:r% :puu "$"`), "Birch", "puu"},
	{"too few to tell", `:r1 a :T; :r1 :status "idle"; :r2 a :T; :r2 :status "broken"`, "r1", ""},
	{"a short code list", `:r1 a :T; :r1 :descr "Paid"; :r2 a :T; :r2 :descr "Open"`, "Paid", "descr"},
	{"addresses, mail and prose", each(`:r% a :T; :r% :osoite "1% $ Street"; :r% :posti "$@test.example"; :r% :sivu "http://test.example/$";
		:r% :teksti "This is the house by the $ tree."; :r% :city "$ton"`), "r1", ""},
	{"a straggler", each(`:s% a :T; :s% rdfs:label "$"; :s% :motto "Firm as $"`) + `:r1 a :T; :r1 :motto "Onward"`, "r1", ""},
	{"an equal", `:r1 skos:notation "B"; :e owl:sameAs :r1; :e rdfs:label "Birch"`, "Birch", "rdfs:label of owl:sameAs"},
	{"a notation", `:r1 skos:notation "B-7"`, "B-7", ""},
}

func TestLabeler_FindsTheBestName(t *testing.T) {
	for _, tt := range nameTests {
		t.Run(tt.name, func(t *testing.T) {
			g := graph.NewMemory(parse(tt.triples))
			l := inEnglish(g)
			if got, err := l.Of(ns + "r1"); err != nil || got[0] != tt.want {
				t.Errorf("got %q, %v; want %q", got, err, tt.want)
			}
			nodes, _ := g.Lookup([]string{ns + "r1"})
			only := []graph.Node{nodes[ns+"r1"]}
			if share, err := l.Named(only); err != nil || (share == 1) != (tt.source != "") {
				t.Errorf("share %v, %v", share, err)
			}
			_, naming, err := l.OfKeys([]rdf.Term{rdf.NewIRI(ns + "r1")}, nodes)
			indirect := strings.Contains(tt.source, " ")
			direct := len(naming) == 1 && strings.HasSuffix(":"+tt.source, ":"+vocab.LocalName(naming[0]))
			if err != nil || indirect && len(naming) > 0 || tt.source != "" && !indirect && !direct {
				t.Errorf("naming %q, %v", naming, err)
			}
		})
	}
}

func TestLabeler_IgnoresOrder(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		tt := rapid.SampledFrom(nameTests).Draw(t, "graph")
		shuffled := rapid.Permutation(parse(tt.triples)).Draw(t, "shuffled")
		if got, _ := inEnglish(graph.NewMemory(shuffled)).Of(ns + "r1"); got[0] != tt.want {
			t.Errorf("got %q, want %q", got, tt.want)
		}
	})
}

func TestLabeler_Of_KeepsAnIRIInWords(t *testing.T) {
	got, _ := inEnglish(graph.NewMemory(parse(each(`:$ a :T; :$ :motto "Firm as $"`)))).Of(ns + "Birch")
	if got[0] != "Birch" {
		t.Errorf("got %q", got)
	}
}

func TestLabeler_Prefer(t *testing.T) {
	l := inEnglish(graph.NewMemory(parse(`:r1 rdfs:label "Birch"; :r1 :code "B7"; :r2 rdfs:label "Oak"`)))
	l.Prefer(ns + "code")
	got, _ := l.Of(ns+"r1", ns+"r2")
	_, naming, _ := l.OfKeys([]rdf.Term{rdf.NewIRI(ns + "r2"), rdf.NewIRI(ns + "r1")}, nil)
	if !slices.Equal(got, []string{"B7", "Oak"}) || !slices.Equal(naming, []string{ns + "code", vocab.Label}) {
		t.Errorf("got %q by %q", got, naming)
	}
}

func TestLabeler_Named_SamplesByIRI(t *testing.T) {
	var text strings.Builder
	for i := range 2000 {
		fmt.Fprintf(&text, `:r%d :size "1";`, i)
		if i < 500 {
			fmt.Fprintf(&text, `:r%d rdfs:label "Birch";`, i)
		}
	}
	share := func(triples []graph.Triple) float64 {
		g := graph.NewMemory(triples)
		e, _ := g.Edges(ns + "size")
		share, _ := inEnglish(g).Named(e.Subjects)
		return share
	}
	triples := parse(text.String())
	forward := share(triples)
	slices.Reverse(triples)
	if backward := share(triples); forward != backward || forward < 0.18 || forward > 0.32 {
		t.Errorf("shares %v and %v, want the same near 0.25", forward, backward)
	}
}

// A guarded graph fails when any but some properties are read.
type guarded struct {
	graph.Graph
	allowed []string
}

var errGuarded = errors.New("read another property")

func (g guarded) Edges(property string) (*graph.Edges, error) {
	if !slices.Contains(g.allowed, property) {
		return nil, errGuarded
	}
	return g.Graph.Edges(property)
}

func TestLabeler_ReadsOtherPropertiesOnlyForTheUnlabelled(t *testing.T) {
	g := graph.NewMemory(parse(`:r1 a :T; :r1 rdfs:label "Birch"; :r1 :size "1"; :r2 :size "2"`))
	l := inEnglish(guarded{g, []string{vocab.Label, vocab.Type}})
	if _, err := l.Of(ns+"r1", ns+"T", ns+"size"); err != nil {
		t.Error(err)
	}
	if _, err := l.Of(ns + "r2"); !errors.Is(err, errGuarded) {
		t.Errorf("got %v, want the graph's error", err)
	}
}

func TestLabeler_OfTerms_TellsKeysApartByPath(t *testing.T) {
	got, _ := inEnglish(graph.NewMemory(nil)).OfTerms([]rdf.Term{rdf.NewIRI(ns + "7/birth/place"), rdf.NewIRI(ns + "8/birth/place")})
	if want := []string{"place (7)", "place (8)"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestLabeler_OfProperty(t *testing.T) {
	for _, tt := range []struct{ property, triples, want string }{
		{":Order#ref-SalesRepId", `:s :Order#ref-SalesRepId :o`, "sales rep"},
		{":Order#SalesRepId", `:s :Order#SalesRepId "1"`, "sales rep id"},
		{":Order#ShippingCountry", `:s :Order#ShippingCountry "Peru"`, "shipping country"},
		{":shop_id", `:s :shop_id :o`, "shop"},
		{":onTopic", `:s :onTopic :o`, "topic"},
		{":onTime", `:s :onTime "true"`, "on time"},
		{":fromStop", `:s :fromStop :o`, "from stop"},
		{":birthPlace", `:s :birthPlace :o; :birthPlace rdfs:label "birthPlace"`, "birth place"},
		{":p1", `:s :p1 "1"; :shape sh:path :p1; :shape sdo:name "Tree Height"@en; :shape sdo:name "Höhe"@de`, "tree height"},
		{":p1", `:s :p1 "1"; :shape sh:path :p1; :shape sh:name "Höhe"@de`, "Höhe"},
		{":part", `:s :part :o; :x sh:path :part; :x sh:name "Wheel"; :y sh:path :part; :y sh:name "Page"`, "part"},
		{":p1", `:s :p1 "1"; :c csvw:propertyUrl "http://test.example/p1"; :c csvw:title "Girth"`, "girth"},
	} {
		if got, err := inEnglish(graph.NewMemory(parse(tt.triples))).OfProperty(expand(tt.property)); err != nil || got != tt.want {
			t.Errorf("%s: got %q, %v; want %q", tt.triples, got, err, tt.want)
		}
	}
}

func TestLabeler_OfSet_Classes(t *testing.T) {
	for triples, want := range map[string]string{
		`:C rdfs:label "Launch Site"; :C rdfs:comment "A Launch Site is where rockets start."`: "launch sites",
		`:C rdfs:label "Turing Award"; :C rdfs:comment "An award named after Alan Turing."`:    "Turing awards",
		`:C rdfs:label "Listed castle in Wales"`:                                               "listed castles in Wales",
		`:C rdfs:label "Gebouw"@nl`:                                                            "gebouw",
		`:C rdfs:label "Baum"@de`:                                                              "Baum",
	} {
		name, err := inEnglish(graph.NewMemory(parse(triples))).OfSet(graph.FactSet{Selector: graph.Selector{Class: ns + "C"}})
		if err != nil || name.Many != want {
			t.Errorf("%s: got %q, %v; want %q", triples, name.Many, err, want)
		}
	}
}

func TestLabeler_OfSet_WithoutAClass(t *testing.T) {
	node := graph.Selector{Node: "n"}
	for _, tt := range []struct {
		triples  string
		selector graph.Selector
		want     string
	}{
		{`:r% :type :person`, graph.Selector{Where: "?fact <" + ns + "type> <" + ns + "person>"}, "people"},
		{`:r% :type "ship"`, graph.Selector{Where: "?fact <" + ns + `type> "ship"`}, "ships"},
		{`:r% :type "ship"`, node, "ships"},
		{`:s% :hasAddress :r%`, node, "addresses"},
		{`:s% :cites :r%`, node, "“cites” records"},
		{`:s% :member :r%`, node, "size records"},
	} {
		g := graph.NewMemory(parse(each(`:r% :size "%"; ` + tt.triples)))
		e, _ := g.Edges(ns + "size")
		set := graph.FactSet{Selector: tt.selector, Members: roaring.BitmapOf(e.Subjects...), Hints: []string{ns + "size"}}
		if name, err := inEnglish(g).OfSet(set); err != nil || name.Title != tt.want {
			t.Errorf("%s: got %q, %v; want %q", tt.triples, name.Title, err, tt.want)
		}
	}
}

func TestIsOpaque(t *testing.T) {
	l := inEnglish(graph.NewMemory(nil))
	for code := range strings.FieldsSeq("Q42 S12000046 s12000046 c_1195 OrderId=12 T-30 geonames_123 0f8fad5b-d9cb-469f-a165-70867728950e aB3dE5fG7h") {
		if got, _ := l.Of(ns + code); got[0] != code || !label.IsOpaque(ns+code, code) {
			t.Errorf("%s is written %q, or is not opaque", code, got[0])
		}
	}
	for _, tt := range []struct {
		local, label string
		want         bool
	}{
		{"c_1195", "c 1195", true}, {"123", "geonames 123", true}, {"12", "orders #12", true}, {"7", "E06000001", true},
		{"Apollo_11", "Apollo 11", false}, {"7", "A380", false}, {"16-24", "16-24", false}, {"year/2014", "2014", false},
	} {
		if got := label.IsOpaque(ns+tt.local, tt.label); got != tt.want {
			t.Errorf("IsOpaque(%q, %q) = %v", tt.local, tt.label, got)
		}
	}
}
