package label

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

var (
	// namedFolder matches the last folder of an IRI, unless it is also the first, which
	// usually names the data set.
	namedFolder = regexp.MustCompile(`^[a-z]+://[^/]+/.+/([A-Za-z]{3,})[/#][^/]*$`)
	// genericWords are the folders and links that say nothing of what is in them.
	genericWords = strings.Fields(`resource resources entity entities item items thing node data dataset instance instances ontology
		vocab terms page wiki rdf def schema core meta property prop member part value subject object about first rest`)
)

// commonNoun says what the members of a set without a class are, in One and Many.
// specific is false if it has only a generic noun.
func (f *finder) commonNoun(set graph.FactSet) (_ SetName, specific bool) {
	if f.site != nil {
		return SetName{One: "item", Many: "items"}, false
	}
	if set.Members != nil && !set.Members.IsEmpty() {
		if class, ok := f.commonType(set.Members); ok {
			return f.ofClass(class), true
		}
		noun := f.commonFolder(set.Members)
		if noun == "" && set.Selector.Node != "" {
			link := f.commonLink(set.Members)
			if noun = link; !IsNoun(link) {
				noun = folderOfProperties(set.Hints)
			}
			if noun == "" && link != "" {
				return records(link), true
			}
		}
		if noun != "" {
			return SetName{One: noun, Many: Plural(noun)}, true
		}
	}
	return SetName{One: "resource", Many: "resources"}, false
}

// commonType returns the value that all members share in a property that acts as
// rdf:type, if there is one.
func (f *finder) commonType(members *roaring.Bitmap) (rdf.Term, bool) {
	for _, property := range f.graph.Properties() {
		if property == vocab.Type || !IsTypeProperty(property) {
			continue
		}
		e := f.edgesOf(property)
		first := e.Of(members.Minimum())
		differs := func(member graph.Node) bool { return !slices.Equal(e.Of(member), first) }
		if len(first) != 1 || slices.ContainsFunc(members.ToArray(), differs) {
			continue
		}
		node, isNode := first[0].Node()
		if !isNode {
			value := e.Literals[first[0].Literal()]
			return value, looksLikeName(value.Value)
		}
		terms, err := f.graph.Terms([]graph.Node{node})
		if f.fail(err); err == nil && terms[0].Kind == rdf.IRI {
			return terms[0], true
		}
	}
	return rdf.Term{}, false
}

// commonFolder returns the word that all members' IRIs have in their path, such as
// "ship" in http://example.org/id/ship/162, or "" if none says what they are.
func (f *finder) commonFolder(members *roaring.Bitmap) string {
	const most = 100_000 // members whose IRIs are worth reading for one word
	if members.GetCardinality() > most {
		return ""
	}
	terms, err := f.graph.Terms(members.ToArray())
	f.fail(err)
	iris := make([]string, len(terms))
	for i, t := range terms {
		iris[i] = t.Value
	}
	return folderOf(iris)
}

func folderOf(iris []string) string {
	if len(iris) == 0 {
		return ""
	}
	common := iris[0]
	for _, iri := range iris {
		for !strings.HasPrefix(iri, common) {
			common = common[:len(common)-1]
		}
	}
	folder := namedFolder.FindStringSubmatch(common)
	if folder == nil || slices.Contains(genericWords, strings.ToLower(folder[1])) {
		return ""
	}
	return Lower(vocab.Readable(folder[1]))
}

// folderOfProperties finds the class in vocabularies that put it in the IRIs of its
// properties, as in /sports/transfer/fee. A namespace that ends in # names no class.
func folderOfProperties(properties []string) string {
	if len(properties) < 2 || strings.Contains(properties[0], "#") {
		return ""
	}
	return folderOf(properties)
}

// commonLink returns the label of the property that leads to most members, or "".
func (f *finder) commonLink(members *roaring.Bitmap) string {
	type link struct {
		label   string
		reached uint64
	}
	var links []link
	for _, property := range f.graph.Properties() {
		reached := f.edgesOf(property).ObjectNodes().AndCardinality(members)
		if 2*reached <= members.GetCardinality() {
			continue
		}
		if label := f.inSentence(property); !slices.Contains(genericWords, label) && !IsOpaque(property, label) {
			links = append(links, link{label, reached})
		}
	}
	if len(links) == 0 {
		return ""
	}
	return slices.MinFunc(links, func(a, b link) int {
		return cmp.Or(trueFirst(IsNoun(a.label), IsNoun(b.label)), cmp.Compare(b.reached, a.reached))
	}).label
}
