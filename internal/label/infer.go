package label

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// fewestPeers is the least size of a class in which distinct values suggest names. In a
// smaller one they may be distinct by chance.
const fewestPeers = 8

// classes give each resource one class. Its members are the resource's peers, among
// which a name should be unique.
type classes struct {
	byIRI   map[string]*class
	byNode  func() []*class // up to the last node that has one
	untyped *class
}

// A class caches what is known about the texts of its members.
type class struct {
	iri      string
	members  *roaring.Bitmap // nil for the untyped
	profiles sync.Map        // by property
	routes   struct {
		sync.Mutex
		known bool
		list  []route
	}
}

func readClasses(g graph.Graph, typeProperty string) (*classes, error) {
	members, err := graph.MembersByClass(g, typeProperty)
	all := &classes{byIRI: make(map[string]*class), untyped: new(class)}
	size := func(iri string) uint64 { return members[iri].GetCardinality() }
	var rising []*class
	for _, iri := range slices.SortedFunc(maps.Keys(members), func(a, b string) int {
		return cmp.Or(cmp.Compare(size(a), size(b)), strings.Compare(a, b))
	}) {
		all.byIRI[iri] = &class{iri: iri, members: members[iri]}
		rising = append(rising, all.byIRI[iri])
	}
	all.byNode = sync.OnceValue(func() []*class { return peersByNode(rising) })
	return all, err
}

// peersByNode gives each node the smallest of its classes that has enough members, or
// else the largest. It takes the classes by rising size.
func peersByNode(rising []*class) (byNode []*class) {
	for _, c := range rising {
		if !c.members.IsEmpty() {
			byNode = append(byNode, make([]*class, max(0, int(c.members.Maximum())+1-len(byNode)))...)
		}
		for node := range roaring.Values(c.members) {
			if smaller := byNode[node]; smaller == nil || smaller.members.GetCardinality() < fewestPeers {
				byNode[node] = c
			}
		}
	}
	return byNode
}

func (f *finder) allClasses() *classes {
	all, err := f.classes()
	f.fail(err)
	return all
}

func (f *finder) classOf(node graph.Node) *class {
	all := f.allClasses()
	byNode := all.byNode()
	if int(node) >= len(byNode) {
		return all.untyped
	}
	return cmp.Or(byNode[node], all.untyped)
}

// holders returns the members of c that have property.
func (f *finder) holders(c *class, property string) []graph.Node {
	subjects := graph.SetOf(f.edgesOf(property).Subjects)
	if c.members != nil {
		return roaring.And(subjects, c.members).ToArray()
	}
	return slices.DeleteFunc(subjects.ToArray(), func(node graph.Node) bool { return f.classOf(node) != c })
}

// A profile counts the members of a class by the text that they have.
type profile struct {
	holders, distinct int
	words             int // neither a code nor a web address
	nameLike          int // short, and mostly letters
	numbered          int // with a digit, as street addresses are
}

func (p profile) mostlyWords() bool { return 2*p.words > p.holders }

func profileOf(nodes []graph.Node, nameOf func(graph.Node) name) profile {
	var p profile
	seen := make(map[string]bool, len(nodes))
	for _, node := range nodes {
		text := nameOf(node).text
		if text == "" {
			continue
		}
		p.holders++
		seen[text] = true
		if isInWords("", text) {
			p.words++
		}
		if looksLikeName(text) {
			p.nameLike++
		}
		if hasDigit(text) {
			p.numbered++
		}
	}
	p.distinct = len(seen)
	return p
}

func (f *finder) profile(c *class, property string) profile {
	return cached(f, &c.profiles, property, func() profile {
		return profileOf(f.holders(c, property), func(node graph.Node) name { return f.follow(route{property: property}, node) })
	})
}

// A route leads from the members of a class to texts that may name them.
type route struct {
	property string
	link     bool // to a node that holds the text
	hint     hint
	profile
}

// A hint is what a property's own name says of its values.
type hint int

const (
	noHint   hint = iota
	someName      // birthName, stationsnaam
	mainName      // title, naam, or stationName in the class Station
)

func hintOf(property, class string) hint {
	local, owner := fold(vocab.LocalName(property)), fold(vocab.LocalName(class))
	rest := strings.TrimSuffix(strings.TrimPrefix(local, owner), owner)
	switch {
	case isMainName(property) || slices.Contains(nameWords, rest):
		return mainName
	case hasWord(property, otherTextWords):
		return noHint
	case hasWord(property, nameWords) || slices.ContainsFunc(nameWords, func(word string) bool { return len(word) > 3 && strings.HasSuffix(local, word) }):
		return someName
	default:
		return noHint
	}
}

func (f *finder) follow(way route, node graph.Node) name {
	if !way.link {
		return f.best(resource{node: node}, []string{way.property}, anyText)
	}
	if targets := f.objects(way.property, node); len(targets) == 1 {
		n := f.textOf(targets[0])
		n.property = ""
		return n
	}
	return name{}
}

// inferred names r by a property that behaves like a name among its peers. If its IRI
// has words, only a main name or a better spelling of those words replaces them. An IRI
// in capitals is likely a key, and any name replaces it.
func (f *finder) inferred(r resource) name {
	if f.isProperty(r.iri) || f.allClasses().byIRI[r.iri] != nil {
		return name{} // terms have no peers, and looking would read every property
	}
	for _, way := range f.routes(f.classOf(r.node)) {
		n := f.follow(way, r.node)
		key := way.hint == someName && fromIRI(r.iri) == strings.ToUpper(fromIRI(r.iri))
		if n.text != "" && !isAddress(n.text) && (way.hint == mainName || key || !hasWords(r.iri) || endsInText(r.iri, n.text)) {
			return n
		}
	}
	return name{}
}

// routes returns the ways to name the members of c, best first.
func (f *finder) routes(c *class) []route {
	c.routes.Lock()
	defer c.routes.Unlock()
	if c.routes.known {
		return c.routes.list
	}
	// Where most members have a label, the few without are simply unnamed.
	labelled := c.members != nil && slices.ContainsFunc(f.properties.labels, func(property string) bool {
		return 2*uint64(f.profile(c, property).nameLike) > c.members.GetCardinality()
	})
	var routes []route
	for _, property := range f.graph.Properties() {
		way := route{property: property, hint: hintOf(property, c.iri)}
		if labelled && way.hint != mainName || slices.Contains(f.properties.labels, property) {
			continue
		}
		if way = f.withProfile(c, way); way.givesNames(c) {
			routes = append(routes, way)
		}
	}
	slices.SortStableFunc(routes, func(a, b route) int {
		return cmp.Or(cmp.Compare(b.hint, a.hint), trueFirst(!a.link, !b.link), cmp.Compare(b.distinct, a.distinct))
	})
	c.routes.list, c.routes.known = routes, f.err == nil
	return routes
}

// withProfile fills in the profile of a route, if it leads to text at all.
func (f *finder) withProfile(c *class, way route) route {
	switch e := f.edgesOf(way.property); {
	case slices.ContainsFunc(e.Literals, rdf.Term.IsString):
		way.profile = f.profile(c, way.property)
	case len(e.Literals) == 0 && way.property != vocab.Type:
		if holders := f.holders(c, way.property); f.leadsToNames(way.property, holders) {
			way.link = true
			way.profile = profileOf(holders, func(node graph.Node) name { return f.follow(way, node) })
		}
	}
	return way
}

// leadsToNames reports whether link gives each holder one node of its own, which
// holds nothing but a name and which nothing else links to.
func (f *finder) leadsToNames(link string, holders []graph.Node) bool {
	targets := roaring.New()
	for _, holder := range holders {
		objects := f.objects(link, holder)
		if len(objects) != 1 || !targets.CheckedAdd(objects[0]) {
			return false
		}
	}
	if !slices.ContainsFunc(targets.ToArray(), func(node graph.Node) bool { return f.textOf(node).text != "" }) {
		return false
	}
	p := f.properties
	parts := slices.Concat([]string{vocab.Type}, p.texts, p.given, p.prefix, p.family)
	isTarget := func(o graph.Object) bool {
		node, ok := o.Node()
		return ok && targets.Contains(node)
	}
	return !slices.ContainsFunc(f.graph.Properties(), func(property string) bool {
		e := f.edgesOf(property)
		return !slices.Contains(parts, property) && slices.ContainsFunc(e.Subjects, targets.Contains) ||
			property != link && slices.ContainsFunc(e.Objects, isTarget)
	})
}

// givesNames reports whether the texts of a route are names of the members of c: nearly
// unique, short and wordy. The weaker its hint, the stricter the test.
func (way route) givesNames(c *class) bool {
	share := func(n int) float64 { return float64(n) / float64(way.holders) }
	switch {
	case way.holders == 0:
		return false
	case way.hint == mainName:
		return way.mostlyWords() && share(way.distinct) >= 0.5
	case c.members != nil && float64(way.holders) < 0.8*float64(c.members.GetCardinality()):
		return false
	case share(way.nameLike) < 0.8 || share(way.distinct) < 0.9:
		return false
	case way.hint == someName:
		return true
	default:
		enough := way.holders >= fewestPeers || way.holders > 1 && !way.link && hasWord(way.property, captionWords)
		return enough && share(way.numbered) < 0.5 && !hasWord(way.property, otherTextWords)
	}
}
