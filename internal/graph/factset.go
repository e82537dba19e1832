package graph

import (
	"slices"
	"strings"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/spade/spade/rdf"
)

// A Selector names a fact set. Exactly one of Class, Having, Where and Node is set.
type Selector struct {
	Class string `json:"class,omitempty"`
	// Subclasses extends a Wikibase class by "subclass of". RDFS subclasses
	// follow the ontology instead.
	Subclasses bool `json:"subclasses,omitempty"`
	// Having lists properties that every member has.
	Having []string `json:"having,omitempty"`
	// Where is a graph pattern on ?fact with full IRIs, on one line.
	Where string `json:"where,omitempty"`
	// Node is the ID of a node of a quotient summary.
	Node string `json:"node,omitempty"`
	// Statements is a Wikibase's direct claim. If it is set, the facts are its
	// statements about what the other fields name.
	Statements string `json:"statements,omitempty"`
}

// Subjects returns what a set of statements is about, and any other set as it is.
func (s Selector) Subjects() Selector {
	s.Statements = ""
	return s
}

// ID returns the name of the fact set in results, the same in every run.
func (s Selector) ID() string {
	switch {
	case s.Statements != "":
		return "statements(" + rdf.NewIRI(s.Statements).String() + "," + s.Subjects().ID() + ")"
	case s.Class != "" && s.Subclasses:
		return "subclasses(" + rdf.NewIRI(s.Class).String() + ")"
	case s.Class != "":
		return rdf.NewIRI(s.Class).String()
	case len(s.Having) > 0:
		refs := make([]string, len(s.Having))
		for i, p := range s.Having {
			refs[i] = rdf.NewIRI(p).String()
		}
		slices.Sort(refs)
		return "having(" + strings.Join(refs, ",") + ")"
	case s.Where != "":
		return "where(" + s.Where + ")"
	default:
		return "node(" + s.Node + ")"
	}
}

// A FactSet is a set of resources of one Graph, with the SPARQL that selects it.
type FactSet struct {
	Selector Selector `json:"selector"`
	Pattern  Pattern  `json:"pattern"`
	// Members are the facts that were read: all of them, or a sample.
	Members *roaring.Bitmap `json:"-"`
	// Total is the number of members at the endpoint.
	Total int `json:"total"`
	// Sampled is set when Members is a sample. Bias says why the sample is
	// not uniform, and is empty when it is.
	Sampled bool   `json:"sampled,omitempty"`
	Bias    string `json:"bias,omitempty"`
	// Hints are IRIs whose labels describe a set that no class names: the
	// classes or the most distinctive properties of a summary node.
	Hints []string `json:"hints,omitempty"`
	// Offered is set for statements that the user did not name: a search of their
	// subjects includes them.
	Offered bool `json:"offered,omitempty"`
	// Reach says how far paths from the members may go.
	Reach Reach `json:"-"`
}

// A Pattern is SPARQL that binds ?fact to exactly the members of a fact set.
type Pattern struct {
	// Lines hold triple patterns, groups and filters with full IRIs, indented
	// by two spaces for each level. They can stand first in any group, and
	// leave no variable but ?fact in scope, or only those that begin ?fact_.
	Lines []string `json:"lines"`
	// Repeats is set when a member may match more than once.
	Repeats bool `json:"repeats,omitempty"`
}

// String returns the pattern's lines as one text.
func (p Pattern) String() string { return strings.Join(p.Lines, "\n") }

// An Omission is a fact set that was not chosen, and why.
type Omission struct {
	Selector Selector `json:"selector"`
	Facts    int      `json:"facts"`
	Reason   string   `json:"reason"`
}
