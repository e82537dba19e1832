package sparql

import (
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/internal/wikibase"
	"github.com/spade/spade/rdf"
)

// Prefixes maps each prefix to its namespace.
type Prefixes map[string]string

// Standard returns the prefixes that are in common use, Wikidata's included.
func Standard() Prefixes {
	p := Prefixes{
		"rdf": vocab.RDF, "rdfs": vocab.RDFS, "owl": vocab.OWL, "xsd": vocab.XSD,
		"skos": vocab.SKOS, "foaf": vocab.FOAF, "dc": vocab.DC, "dct": vocab.DCTerms,
		"schema": vocab.Schema,
		"prov":   "http://www.w3.org/ns/prov#",
		"dcat":   "http://www.w3.org/ns/dcat#",
		"org":    "http://www.w3.org/ns/org#",
		"void":   "http://rdfs.org/ns/void#",
		"geo":    "http://www.w3.org/2003/01/geo/wgs84_pos#",
		"crm":    "http://www.cidoc-crm.org/cidoc-crm/",
		"dbo":    "http://dbpedia.org/ontology/",
		"dbp":    "http://dbpedia.org/property/",
		"dbr":    "http://dbpedia.org/resource/",
	}
	maps.Copy(p, wikibase.Wikidata().Prefixes())
	return p
}

// Expand returns the IRI of a prefixed name, and false if it has no known prefix.
func (p Prefixes) Expand(name string) (string, bool) {
	prefix, local, found := strings.Cut(name, ":")
	if prefix == "dcterms" && p[prefix] == "" {
		prefix = "dct" // both spellings are common; queries use one
	}
	namespace, known := p[prefix]
	if !found || !known {
		return "", false
	}
	return namespace + strings.ReplaceAll(local, `\`, ""), true
}

// Learn gives the namespace of iri a prefix made from its last word, unless it
// has one.
func (p Prefixes) Learn(iri string) {
	namespace, ok := namespaceOf(iri)
	if !ok || p.prefixOf(namespace) != "" {
		return
	}
	stem := stemOf(namespace)
	prefix := stem
	for n := 2; p[prefix] != ""; n++ {
		prefix = stem + strconv.Itoa(n)
	}
	p[prefix] = namespace
}

// Abbreviate returns iri as a prefixed name, or else in angle brackets.
func (p Prefixes) Abbreviate(iri string) string {
	if namespace, ok := namespaceOf(iri); ok {
		if prefix := p.prefixOf(namespace); prefix != "" {
			return prefix + ":" + iri[len(namespace):]
		}
	}
	return rdf.NewIRI(iri).String()
}

// Compact abbreviates the IRIs of text, inventing prefixes where p has none.
// It returns the declarations of those that it used, and the new text.
func (p Prefixes) Compact(text string) (declarations []string, compact string) {
	p = maps.Collect(maps.All(p))
	used := make(map[string]bool)
	var b strings.Builder
	tokens := slices.Collect(Tokens(text))
	for i, t := range tokens {
		// An IRI stays as it is where a name would run into its neighbour: <p>.?x
		if t.Kind == IRI && (i == 0 || delimits(tokens[i-1])) && (i+1 == len(tokens) || delimits(tokens[i+1])) {
			iri := t.Text[1 : len(t.Text)-1]
			p.Learn(iri)
			if t.Text = p.Abbreviate(iri); t.Text[0] != '<' {
				used[t.Text[:strings.IndexByte(t.Text, ':')]] = true
			}
		}
		b.WriteString(t.Text)
	}
	for _, prefix := range slices.Sorted(maps.Keys(used)) {
		declarations = append(declarations, "PREFIX "+prefix+": <"+p[prefix]+">")
	}
	return declarations, b.String()
}

func delimits(t Token) bool {
	return t.Kind == Space || t.Kind == Symbol && strings.ContainsAny(t.Text, "()[]{}/|^!*+,;=")
}

func (p Prefixes) prefixOf(namespace string) string {
	var best string
	for prefix, n := range p {
		if n == namespace && (best == "" || prefix < best) {
			best = prefix
		}
	}
	return best
}

// plainLocal matches the local names that every engine reads without escapes.
var plainLocal = regexp.MustCompile(`^[A-Za-z_][A-Za-z0-9_-]*$`)

func namespaceOf(iri string) (string, bool) {
	i := strings.LastIndexAny(iri, "/#") + 1
	return iri[:i], i > 0 && rdf.Writable(iri) && plainLocal.MatchString(iri[i:])
}

// stemOf picks the word of a namespace that names it best: the last one that
// is not common to many IRIs.
func stemOf(namespace string) string {
	words := strings.FieldsFunc(strings.ToLower(namespace), func(r rune) bool { return r < 'a' || r > 'z' })
	generic := strings.Fields(`http https www org com net edu gov info data ns vocab vocabulary ontology
		schema schemas terms meta core resource property def id rdf owl sql bif`)
	for _, word := range slices.Backward(words) {
		if word == "example" {
			return "ex"
		}
		if len(word) > 2 && !slices.Contains(generic, word) {
			return word
		}
	}
	return "ns"
}
