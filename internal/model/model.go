// Package model works out what the columns of a graph mean: which fact sets are
// its subject, which amounts add up, which values are totals of others, and
// within which slices a figure makes sense.
//
// It goes by structure first, by standard vocabularies second and by the words
// of a name last. It rules out little: weak evidence gives a [Penalty], which
// lowers a finding's score and can be shown. Each conclusion keeps its evidence.
package model

import (
	"cmp"
	"slices"
	"sync"
	"time"

	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/label"
)

// A Source returns the graph that a fact set was read from, and the labeler of that graph.
type Source func(*aggregate.FactSet) (graph.Graph, *label.Labeler)

// Options hold the user's corrections, and the time of the crawl.
type Options struct {
	// Corrections and Totals are by the IRI of a path's last property.
	Corrections map[string]attribute.Correction
	Totals      map[string][]string
	// Ignore lists the classes that are not to be analysed.
	Ignore []string
	// Exclude lists the attributes to leave out, and Keep those that a copy may not replace.
	Exclude, Keep []attribute.Attribute
	// Languages are those wanted for texts, best first.
	Languages []string
	// Now ends the data: a period that has not ended by then is incomplete.
	Now time.Time
}

// A Model is what is known of a graph's fact sets.
type Model struct {
	Sets []*AnnotatedSet // the most central first
}

// An AnnotatedSet is a fact set with what the model has inferred about it.
type AnnotatedSet struct {
	*aggregate.FactSet
	Kind SetKind
	// Centrality is 1 for the graph's main subject, and falls towards 0.
	Centrality float64
	// Mixed is set where the set mostly consists of subsets with different properties.
	Mixed bool
	// Views are the parts of the set that questions may be asked of.
	Views       []*View
	Conclusions []Conclusion

	graph    graph.Graph
	labeler  *label.Labeler
	options  Options
	sameAs   func() (*graph.Edges, error)
	fields   []*Field
	sides    []string // the words that name the two sides of a match or a trip
	whyMinor string   // the reason why its centrality is below 1
}

// A Conclusion is one inference of the model, with its evidence.
type Conclusion struct{ About, Says, Evidence string }

// New works out the model of some fact sets.
func New(sets []*aggregate.FactSet, source Source, o Options) (*Model, error) {
	m := new(Model)
	for _, set := range sets {
		s := &AnnotatedSet{FactSet: set, options: o}
		s.graph, s.labeler = source(set)
		s.sameAs = sync.OnceValues(func() (*graph.Edges, error) { return s.graph.Edges(sameAs) })
		if err := s.readFields(); err != nil {
			return nil, err
		}
		s.classify()
		m.Sets = append(m.Sets, s)
	}
	m.weighSets()
	m.weighFlows()
	for _, s := range m.Sets {
		s.splitMixedClasses(m.Sets)
		if err := s.makeViews(); err != nil {
			return nil, err
		}
	}
	slices.SortStableFunc(m.Sets, func(a, b *AnnotatedSet) int { return cmp.Compare(b.Centrality, a.Centrality) })
	return m, nil
}

// Views lists the views of all sets.
func (m *Model) Views() []*View {
	var views []*View
	for _, s := range m.Sets {
		views = append(views, s.Views...)
	}
	return views
}

func (s *AnnotatedSet) conclude(about, says, evidence string) {
	if c := (Conclusion{about, says, evidence}); !slices.Contains(s.Conclusions, c) {
		s.Conclusions = append(s.Conclusions, c)
	}
}

// concludeOf records a conclusion on a field, unless the field is a neighbour's. Those are reported
// with the neighbour's own set.
func (s *AnnotatedSet) concludeOf(f *Field, says, evidence string) {
	if f.Neighbours == 0 {
		s.conclude(f.Label, says, evidence)
	}
}

// correctedRole returns the role that the user gave f's property, or "".
func (s *AnnotatedSet) correctedRole(f *Field) attribute.Role {
	return s.options.Corrections[f.Leaf()].Role
}

func quoted(text string) string { return "“" + text + "”" }

// Evidence that several conclusions give.
const corrected, standard = "your correction", "a standard vocabulary says so"

// quotedList names the first few labels and counts the rest.
func quotedList(labels []string) string {
	const most = 4
	var parts []string
	for _, text := range labels[:min(most, len(labels))] {
		parts = append(parts, quoted(text))
	}
	if len(labels) > most {
		parts = append(parts, human.Int(len(labels)-most)+" more")
	}
	return human.List(parts)
}
