package graph

import "github.com/RoaringBitmap/roaring/v2"

// An Extent says how much of a graph a crawl set out to read.
type Extent string

// The extents of a crawl.
const (
	Whole    Extent = "whole"    // every triple
	Scoped   Extent = "scoped"   // some fact sets and their neighbours
	Part     Extent = "part"     // a share of each large class, to be summarised
	Surveyed Extent = "surveyed" // counts and the ontology, but no facts
)

// A Scope is what a crawl was asked to read. It decides which later requests
// the crawl can answer.
type Scope struct {
	Extent Extent `json:"extent"`
	// Chosen is set when the fact sets were picked from a survey, not named.
	Chosen     bool     `json:"chosen,omitempty"`
	Infer      bool     `json:"infer,omitempty"`
	PathLength int      `json:"pathLength,omitempty"`
	MaxFacts   int      `json:"maxFacts,omitempty"` // as asked for: 0 is the default
	Seed       uint64   `json:"seed,omitempty"`
	Budget     int64    `json:"budget,omitempty"`
	Languages  []string `json:"languages,omitempty"`
	Properties []string `json:"properties,omitempty"` // read though normally skipped
	// Paths were read in full, though they go past PathLength or against a link.
	Paths [][]string `json:"paths,omitempty"`
}

// A Gap is data that the endpoint holds and a crawl could not read.
type Gap struct {
	What    string `json:"what"`              // "the triples of <http://example.org/a>"
	Missing int64  `json:"missing,omitempty"` // rows, or 0 if their number is unknown
	Cause   string `json:"cause"`
}

// String returns the gap as one line.
func (g Gap) String() string { return "could not read " + g.What + ": " + g.Cause }

// Unread is what a crawl knowingly left at the endpoint. Unlike a [Gap], it makes
// no figure wrong for the facts that were read.
type Unread struct {
	// TooCostly is set if the graph was not read whole because the endpoint ran
	// out of time or memory.
	TooCostly bool `json:"tooCostly,omitempty"`
	// NonTriples is the number of rows that were dropped for being no triples.
	NonTriples int64 `json:"nonTriples,omitempty"`
	// Graphs are named graphs with triples that the default graph lacks, the
	// largest first. MoreGraphs is set if there are others that were not looked at.
	Graphs     []NamedGraph `json:"graphs,omitempty"`
	MoreGraphs bool         `json:"moreGraphs,omitempty"`
	// DefaultGraph is set if all named graphs were read, and the default graph has
	// triples that they lack.
	DefaultGraph bool `json:"defaultGraph,omitempty"`
}

// A NamedGraph is a graph's IRI with its size.
type NamedGraph struct {
	IRI     string `json:"iri"`
	Triples int64  `json:"triples,omitempty"` // 0 if they were not counted
	// Larger is set if the count stopped at Triples.
	Larger bool `json:"larger,omitempty"`
}

// Reach says which triples a crawl is sure to hold. A path that went further
// would miss values without notice. The zero value is a whole graph's.
type Reach struct {
	// Described holds the resources whose own triples were all read, or is nil
	// if every triple was.
	Described *roaring.Bitmap
	// Incoming holds, by property, the resources to which all its links were read.
	Incoming map[string]*roaring.Bitmap
}

// Describes reports whether all triples of the nodes were read.
func (r Reach) Describes(nodes *roaring.Bitmap) bool {
	return r.Described == nil || roaring.AndNot(nodes, r.Described).IsEmpty()
}

// HasIncoming reports whether all links to the nodes by a property were read.
func (r Reach) HasIncoming(property string, nodes *roaring.Bitmap) bool {
	read := r.Incoming[property]
	return r.Described == nil || read != nil && roaring.AndNot(nodes, read).IsEmpty()
}
