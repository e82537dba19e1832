package factset

import (
	"cmp"
	"slices"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/rdf"
)

// Each set that is chosen from a survey costs a crawl of its own.
const (
	mostSurveyedClasses    = 6
	mostSurveyedProperties = 3
)

// ChooseFromSurvey is [Index.Choose] for a graph that is too large to read. It
// knows counts but no members, so it takes the largest classes that are not
// mostly one subclass, or the commonest properties if there is no such class.
func ChooseFromSurvey(survey graph.Survey) ([]graph.Selector, []graph.Omission) {
	ch := chooseClasses(survey)
	if len(ch.kept) == 0 {
		ch.kept = propertyCandidates(survey)
		ch.limit(mostSurveyedProperties, "larger")
	}
	sets, omitted := ch.result()
	selectors := make([]graph.Selector, len(sets))
	for i, set := range sets {
		selectors[i] = set.Selector
	}
	return selectors, omitted
}

func chooseClasses(survey graph.Survey) choice {
	var ch choice
	for _, t := range survey.Classes {
		ch.kept = append(ch.kept, tallied(graph.Selector{Class: t.IRI}, t))
	}
	ch.sift(func(c candidate, _ []candidate) string { return classFault(c.Selector.Class) })
	ch.dropTiny()
	o := survey.Schema.Ontology
	slices.SortFunc(ch.kept, func(a, b candidate) int {
		if a.Total != b.Total {
			return cmp.Compare(b.Total, a.Total)
		}
		return plainerName(o, a.Selector.Class, b.Selector.Class)
	})

	// heir maps a class to the first that is below it and nearly as large.
	heir := make(map[string]graph.Selector)
	stated := counts(survey.Classes)
	for _, c := range ch.kept {
		if _, replaced := heir[c.Selector.Class]; replaced {
			continue // or the classes of a cycle would all give way to each other
		}
		for _, above := range o.Superclasses(c.Selector.Class)[1:] {
			if _, known := heir[above]; !known && atLeast(nearly, c.Total, int(stated[above])) {
				heir[above] = c.Selector
			}
		}
	}
	ch.sift(func(c candidate, _ []candidate) string {
		if below, replaced := heir[c.Selector.Class]; replaced {
			return "few stated members beyond those of " + below.ID()
		}
		return ""
	})
	if slices.ContainsFunc(ch.kept, func(c candidate) bool { return !namesOthers(c.Selector.Class) }) {
		ch.sift(func(c candidate, _ []candidate) string {
			if namesOthers(c.Selector.Class) {
				return "members seem to be names of other things"
			}
			return ""
		})
	}
	ch.limit(mostSurveyedClasses, "larger")
	return ch
}

func propertyCandidates(survey graph.Survey) []candidate {
	properties := slices.Clone(survey.Properties)
	graph.SortTallies(properties)
	var candidates []candidate
	for _, t := range properties {
		if _, skipped := survey.Schema.Skipped[t.IRI]; isTelling(t.IRI) && !isDescription(t.IRI) && !skipped {
			candidates = append(candidates, tallied(graph.Selector{Having: []string{t.IRI}}, t))
		}
	}
	return candidates
}

func tallied(sel graph.Selector, t graph.Tally) candidate {
	return candidate{FactSet: graph.FactSet{Selector: sel, Total: int(t.Count)}}
}

// LargestClasses returns the classes whose samples stand for a large graph in its summary.
func LargestClasses(survey graph.Survey) (selectors []graph.Selector) {
	const most = 30
	for _, class := range survey.Classes {
		if len(selectors) < most && rdf.Spellable(class.IRI) {
			selectors = append(selectors, graph.Selector{Class: class.IRI})
		}
	}
	return selectors
}
