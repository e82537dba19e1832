package factset

import (
	"cmp"
	"slices"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/rdf"
)

// Each set that is chosen from a survey costs a crawl of its own.
const (
	maxSurveyedClasses    = 6
	maxSurveyedProperties = 3
)

// ChooseFromSurvey is [Index.Choose] for a graph that is too large to read. It
// knows counts but no members, so it takes the largest classes that are not
// mostly one subclass, or the commonest properties if there is no such class.
func ChooseFromSurvey(survey graph.Survey) ([]graph.Selector, []graph.Omission) {
	ch := chooseClasses(survey)
	if len(ch.kept) == 0 {
		ch.kept = propertyCandidates(survey)
		ch.limit(maxSurveyedProperties, "larger")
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
	ch.filter(func(c candidate, _ []candidate) string { return whyReserved(c.Selector.Class) })
	ch.dropTiny()
	o := survey.Schema.Ontology
	slices.SortFunc(ch.kept, func(a, b candidate) int {
		if a.Total != b.Total {
			return cmp.Compare(b.Total, a.Total)
		}
		return compareNames(o, a.Selector.Class, b.Selector.Class)
	})

	// replacedBy maps a class to the first that is below it and nearly as large.
	replacedBy := make(map[string]graph.Selector)
	stated := counts(survey.Classes)
	for _, c := range ch.kept {
		if _, replaced := replacedBy[c.Selector.Class]; replaced {
			continue // or the classes of a cycle would all give way to each other
		}
		for _, above := range o.Superclasses(c.Selector.Class)[1:] {
			if _, known := replacedBy[above]; !known && atLeast(nearlyAll, c.Total, int(stated[above])) {
				replacedBy[above] = c.Selector
			}
		}
	}
	ch.filter(func(c candidate, _ []candidate) string {
		if below, replaced := replacedBy[c.Selector.Class]; replaced {
			return "few stated members beyond those of " + below.ID()
		}
		return ""
	})
	if slices.ContainsFunc(ch.kept, func(c candidate) bool { return !namesOthers(c.Selector.Class) }) {
		ch.omit("members seem to be names of other things", func(c candidate) bool { return namesOthers(c.Selector.Class) })
	}
	ch.limit(maxSurveyedClasses, "larger")
	return ch
}

func propertyCandidates(survey graph.Survey) []candidate {
	properties := slices.Clone(survey.Properties)
	graph.SortTallies(properties)
	var candidates []candidate
	for _, t := range properties {
		if _, skipped := survey.Schema.Skipped[t.IRI]; isInformative(t.IRI) && !isDescription(t.IRI) && !skipped {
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
