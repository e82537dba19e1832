package model

import (
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/label"
	"github.com/spade/spade/internal/vocab"
)

// mixtureWeight is the weight of a set that is only a union of dissimilar subsets.
const mixtureWeight = 0.3

// weighSets gives each set its centrality. A central set is large or often linked to, and its
// members have many informative properties.
func (m *Model) weighSets() {
	largest, most := 2.0, 0.0
	for _, s := range m.Sets {
		if kindWeights[s.Kind] == 1 {
			largest = max(largest, s.prominence(m.Sets))
		}
	}
	for _, s := range m.Sets {
		size := min(1, math.Log(s.prominence(m.Sets))/math.Log(largest))
		richness := s.richness()
		s.Centrality = kindWeights[s.Kind] * size * richness / (richness + 1)
		s.whyMinor = s.Name.Title + " are not the graph's main subject"
		if kindWeights[s.Kind] < 1 {
			s.whyMinor = s.Name.Title + " are taken for " + string(s.Kind)
		}
		if !s.IsLedger() && slices.ContainsFunc(m.Sets, (*AnnotatedSet).IsLedger) {
			s.Centrality *= 0.75
		}
		if class := s.Selector.Class; strings.HasPrefix(class, vocab.OWL) || class != "" && label.IsOpaque(class, s.Name.Label) {
			s.Centrality *= 0.6
			s.whyMinor = "the class of " + s.Name.Title + " does not say what they are"
		}
		switch {
		case s.isMixture(m.Sets):
			s.Centrality, s.Mixed = s.Centrality*mixtureWeight, true
			s.whyMinor = s.Name.Title + " are a mixture of narrower sets"
		case slices.ContainsFunc(m.Sets, func(other *AnnotatedSet) bool { return s.Within(other.FactSet) && !other.isMixture(m.Sets) }):
			s.Centrality *= 0.75
			s.whyMinor = s.Name.Title + " are part of a larger set"
		}
		most = max(most, s.Centrality)
	}
	for _, s := range m.Sets {
		if most > 0 {
			s.Centrality = math.Pow(s.Centrality/most, 1.4)
		}
	}
}

// prominence counts the members of a set, and half the links to them from other sets.
func (s *AnnotatedSet) prominence(all []*AnnotatedSet) float64 {
	presence := float64(max(2, s.Total))
	for _, other := range all {
		for _, c := range other.Columns {
			for _, class := range c.Classes {
				if other != s && other.Kind != Bookkeeping && isDirect(c) && class.IRI == s.Selector.Class {
					presence += float64(c.Values) * class.Share / 2
				}
			}
		}
	}
	return presence
}

// richness counts the informative properties, each weighted by the best field that starts with it.
// Additive measures and dates count for more.
func (s *AnnotatedSet) richness() float64 {
	best := make(map[string]float64)
	for _, f := range s.fields {
		if f.IsSelf() || isInverse(f.Column) {
			continue
		}
		worth := f.Penalties.Weight() * float64(f.Support) / float64(s.Size())
		if f.Measure != nil && (f.Additivity != Rate || s.Kind == Observations) {
			worth *= 3
		} else if attribute.IsTime(f.Column) {
			worth *= 1.5
		}
		best[f.Path[0]] = max(best[f.Path[0]], worth)
	}
	var richness float64
	for _, property := range slices.Sorted(maps.Keys(best)) { // in a fixed order, so that the sum rounds alike
		richness += best[property]
	}
	return richness
}

// isMixture reports whether a set mostly consists of subsets with different properties, as "places"
// consist of cities, rivers and mountains.
func (s *AnnotatedSet) isMixture(all []*AnnotatedSet) bool {
	covered, unlike := roaring.New(), false
	var first []string
	for _, part := range all {
		if !part.Within(s.FactSet) {
			continue
		}
		covered.Or(part.Members)
		properties := usualProperties(part.Columns, part.Size())
		if first == nil {
			first = properties
		}
		shared := keep(properties, func(p string) bool { return slices.Contains(first, p) })
		unlike = unlike || len(shared)*10 < 8*max(len(first), len(properties))
	}
	return unlike && int(covered.GetCardinality())*2 > s.Size()
}

func usualProperties(columns []*attribute.Column, facts int) []string {
	var properties []string
	for _, c := range columns {
		if isDirect(c) && c.Support*2 >= facts {
			properties = append(properties, c.Leaf())
		}
	}
	return properties
}
