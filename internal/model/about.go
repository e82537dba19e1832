package model

import (
	"slices"

	"github.com/spade/spade/internal/human"
)

// About says in a sentence or two what the graph is about.
func (m *Model) About() []string {
	const central, most = 0.55, 4
	var subjects []string
	for _, s := range m.Sets {
		if s.Centrality >= central && len(subjects) < most {
			subjects = append(subjects, human.Count(s.Total, s.Name.One, s.Name.Title)+s.measured())
		}
	}
	if len(subjects) == 0 {
		return nil
	}
	about := []string{"The graph is mainly about " + human.List(subjects) + "."}
	if span := m.Sets[0].span(); span != "" {
		about = append(about, span)
	}
	return about
}

// measured names what a set of observations measures, in parentheses.
func (s *AnnotatedSet) measured() string {
	const most = 5
	var names []string
	for _, v := range s.Views {
		i := slices.IndexFunc(v.Fields, func(f *Field) bool { return f.Measure != nil })
		if s.Kind == Observations && i >= 0 && !slices.Contains(names, v.Fields[i].Label) {
			names = append(names, v.Fields[i].Label)
		}
	}
	if len(names) > most {
		names = append(names[:most-1], human.Int(len(names)-most+1)+" other series")
	}
	if len(names) == 0 {
		return ""
	}
	return " (of " + human.List(names) + ")"
}

// span gives the range of the set's best-covered date as a sentence, or "" if it has strays.
func (s *AnnotatedSet) span() string {
	if len(s.Views) != 1 {
		return ""
	}
	var best *Field
	for _, f := range s.Views[0].Fields {
		if f.Timeline != nil && f.Neighbours == 0 && f.Support*2 > s.Size() && !f.Clerical && (best == nil || f.Support > best.Support) {
			best = f
		}
	}
	if best == nil || best.Distinct < 2 {
		return ""
	}
	first, last := withoutStrays(best.Column, best.Dimension.Frequencies())
	if first > 0 || last < best.Distinct-1 {
		return ""
	}
	the := ""
	if yearsOfGrain[best.Derivation()] > 0 {
		the = "the "
	}
	return "By " + best.Label + ", the " + s.Name.Many + " span " + the + best.Dimension.Labels[first] + " to " + the + best.Dimension.Labels[last] + "."
}
