package label

import (
	"cmp"
	"slices"
	"strings"

	"github.com/spade/spade/internal/graph"
)

// ofNameParts joins a given name and a family name.
func (f *finder) ofNameParts(r resource) name {
	family := f.best(r, f.properties.family, anyText)
	if family.text == "" {
		return name{}
	}
	given := f.best(r, f.properties.given, anyText)
	if given.text == "" {
		return name{}
	}
	prefix := f.best(r, f.properties.prefix, anyText)
	return name{
		text:     strings.Join(strings.Fields(given.text+" "+prefix.text+" "+family.text), " "),
		language: family.language,
		real:     true,
	}
}

// ofNameNode follows links to nodes that are names, as SKOS-XL, PNV, vCard,
// BIBFRAME and CIDOC CRM have them. Of several it takes the one that is marked
// as preferred, or else the longest, since the others are often its parts.
func (f *finder) ofNameNode(r resource) name {
	type marked struct {
		name
		preferred bool
	}
	var names []marked
	for _, link := range f.properties.links {
		for _, node := range f.objects(link, r.node) {
			if n := f.textOf(node); n.text != "" && !f.isEntity(node) {
				n.property = ""
				names = append(names, marked{n, f.isPreferredName(node)})
			}
		}
	}
	if len(names) == 0 {
		return name{}
	}
	return slices.MinFunc(names, func(a, b marked) int {
		return cmp.Or(
			f.compareLanguages(a.name, b.name), trueFirst(a.preferred, b.preferred),
			cmp.Compare(len(b.text), len(a.text)), strings.Compare(a.text, b.text),
		)
	}).name
}

// isEntity reports whether a node has too many properties to be only a name. A link that
// is called "name" may lead to entities, such as from a club to its players.
func (f *finder) isEntity(node graph.Node) bool {
	const most = 12
	n := 0
	for _, property := range f.graph.Properties() {
		if len(f.edgesOf(property).Of(node)) > 0 {
			if n++; n > most {
				return true
			}
		}
	}
	return false
}

// textOf returns the text of a node that stands for a name.
func (f *finder) textOf(node graph.Node) name {
	if n := f.best(resource{node: node}, f.properties.texts, isInWords); n.text != "" {
		return n
	}
	return f.ofNameParts(resource{node: node})
}

// ofShape returns the name that a SHACL or cube.link shape gives a property.
func (f *finder) ofShape(r resource) name {
	if !f.isProperty(shaclPath) {
		return name{}
	}
	return f.titleOf(r, f.subjects(shaclPath, r.node))
}

// ofColumn returns the title of a CSVW column whose cells are values of property.
func (f *finder) ofColumn(property string) name {
	if !f.isProperty(csvwPropertyURL) {
		return name{}
	}
	var columns []graph.Node
	e := f.edgesOf(csvwPropertyURL)
	for i, o := range e.Objects {
		if _, isNode := o.Node(); !isNode && e.Literals[o.Literal()].Value == property { // a URI template is a literal
			columns = append(columns, e.Subjects[i])
		}
	}
	if node, ok := f.lookup(property); ok {
		columns = append(columns, f.subjects(csvwPropertyURL, node)...)
	}
	return f.titleOf(resource{iri: property}, columns)
}

// titleOf returns the best title among the nodes that describe r, if
// they agree. Shapes that differ each name one use of a property, not the property.
func (f *finder) titleOf(r resource, describers []graph.Node) name {
	var names []name
	for _, node := range describers {
		if n := f.best(resource{node: node}, f.properties.titles, isInWords); n.text != "" {
			n.property = ""
			names = append(names, n)
		}
	}
	title := f.first(r, names)
	if slices.ContainsFunc(names, func(n name) bool { return n.language == title.language && !strings.EqualFold(n.text, title.text) }) {
		return name{}
	}
	return title
}
