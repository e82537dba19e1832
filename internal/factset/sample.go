package factset

import (
	"crypto/md5"
	"encoding/hex"
	"slices"
	"strconv"
	"strings"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/rdf"
)

// DefaultSampleSize is the number of members past which a set is sampled.
const DefaultSampleSize = 1_000_000

// SampleSize is [DefaultSampleSize] for a set that is yet to be read from an endpoint.
func SampleSize(schema graph.Schema) int {
	switch {
	case schema.Wikibase != nil:
		return 10_000 // its items are large, and its service is shared
	case schema.Virtuoso:
		return 100_000 // as at DBpedia, it sends 10,000 rows at a time
	default:
		return DefaultSampleSize
	}
}

// SampleKey places iri in a seeded order. A sample of n facts is the n with
// the lowest keys. The hash is MD5 because every SPARQL engine has it.
func SampleKey(seed uint64, iri string) string {
	return digest(salt(seed) + digest(iri))
}

// SampleKeyExpression returns [SampleKey] of ?fact in SPARQL. The IRI is hashed
// by itself first, since Virtuoso gets the MD5 of a CONCAT wrong beyond ASCII.
func SampleKeyExpression(seed uint64) string {
	return "MD5(CONCAT(" + rdf.Quote(salt(seed)) + ", MD5(STR(?fact))))"
}

func digest(s string) string {
	sum := md5.Sum([]byte(s))
	return hex.EncodeToString(sum[:])
}

func salt(seed uint64) string { return strconv.FormatUint(seed, 10) + " " }

// Sample returns set with at most limit members; a limit of 0 is none. The
// sample depends on the seed and the triples, not on how g numbers its nodes.
func Sample(g graph.Graph, set graph.FactSet, limit int, seed uint64) (graph.FactSet, error) {
	if limit <= 0 || size(set.Members) <= limit {
		return set, nil
	}
	nodes := set.Members.ToArray()
	names, err := names(g, nodes)
	if err != nil {
		return graph.FactSet{}, err
	}
	type member struct {
		key  string
		node graph.Node
	}
	members := make([]member, len(nodes))
	for i, name := range names {
		members[i] = member{SampleKey(seed, name), nodes[i]}
	}
	slices.SortFunc(members, func(a, b member) int { return strings.Compare(a.key, b.key) })
	set.Members, set.Sampled = roaring.New(), true
	for _, m := range members[:limit] {
		set.Members.Add(m.node)
	}
	return set, nil
}

// names returns the IRI of each of nodes, which are in order. A blank node's
// label changes with every reply, so it goes by its triples instead. Those that
// look alike are numbered, or they would enter a sample all together.
func names(g graph.Graph, nodes []graph.Node) ([]string, error) {
	terms, err := g.Terms(nodes)
	if err != nil {
		return nil, err
	}
	triples := make(map[graph.Node][]string)
	for _, n := range nodes {
		if g.IsBlank(n) {
			triples[n] = nil
		}
	}
	if len(triples) > 0 {
		for _, property := range g.Properties() {
			if err := spellTriples(g, property, triples); err != nil {
				return nil, err
			}
		}
	}
	names := make([]string, len(nodes))
	seen := make(map[string]int)
	for i, n := range nodes {
		names[i] = terms[i].Value
		if own, blank := triples[n]; blank {
			slices.Sort(own)
			look := strings.Join(own, "\n")
			seen[look]++
			names[i] = look + "\n" + strconv.Itoa(seen[look])
		}
	}
	return names, nil
}

// spellTriples adds the triples of property to those of the nodes at their ends.
func spellTriples(g graph.Graph, property string, triples map[graph.Node][]string) error {
	e, err := g.Edges(property)
	if err != nil {
		return err
	}
	var owners, others []graph.Node
	var directions []string
	for i, o := range e.Objects {
		subject := e.Subjects[i]
		object, isNode := o.Node()
		if _, wanted := triples[subject]; wanted && isNode {
			owners, others, directions = append(owners, subject), append(others, object), append(directions, " ")
		} else if wanted {
			triples[subject] = append(triples[subject], property+" "+spellLiteral(e.Literals[o.Literal()]))
		}
		if _, wanted := triples[object]; wanted && isNode {
			owners, others, directions = append(owners, object), append(others, subject), append(directions, " of ")
		}
	}
	terms, err := g.Terms(others)
	for i, t := range terms {
		if t.Kind == rdf.Blank {
			t.Value = ""
		}
		triples[owners[i]] = append(triples[owners[i]], property+directions[i]+t.Value)
	}
	return err
}

// spellLiteral gives a number one spelling, as engines differ on "+1" and "1.0".
func spellLiteral(t rdf.Term) string {
	if n, ok := t.Number(); ok {
		return strconv.FormatFloat(n, 'g', -1, 64)
	}
	return t.Value
}
