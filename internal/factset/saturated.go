package factset

import (
	"slices"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/rdf"
)

// maxClassesChecked bounds the queries that a choice from a saturated graph costs.
const maxClassesChecked = 30

// ChooseStated is [ChooseFromSurvey] for an endpoint that may infer types. Its largest
// classes are then mostly entailed ones, which counts do not tell from the rest. So each
// class that would be chosen is checked first: types returns the classes of its first members.
func ChooseStated(survey graph.Survey, types func(class string) (map[rdf.Term][]string, error)) ([]graph.Selector, []graph.Omission, error) {
	sizes := counts(survey.Classes)
	var entailed []graph.Omission
	for checked := make(map[string]bool); ; {
		selectors, omissions := ChooseFromSurvey(survey)
		i := slices.IndexFunc(selectors, func(s graph.Selector) bool { return rdf.Spellable(s.Class) && !checked[s.Class] })
		if !survey.Schema.Saturated || i < 0 || len(checked) == maxClassesChecked {
			return selectors, append(entailed, omissions...), nil
		}
		class := selectors[i].Class
		checked[class] = true
		if members, err := types(class); err != nil {
			return nil, nil, err
		} else if isUnionOfSmaller(class, members, sizes) {
			entailed = append(entailed, graph.Omission{Selector: selectors[i], Facts: int(sizes[class]), Reason: "members are of narrower classes"})
			survey.Classes = slices.DeleteFunc(slices.Clone(survey.Classes), func(t graph.Tally) bool { return t.IRI == class })
		}
	}
}

// isUnionOfSmaller reports whether nearly all of some members of a class are in smaller
// classes. They may be unlike the other members, so those classes must also be large
// enough to make up a good part of it.
func isUnionOfSmaller(class string, members map[rdf.Term][]string, sizes map[string]int64) bool {
	own, covered, seen := 0, int64(0), make(map[string]bool)
	for _, classes := range members {
		smallest := class
		for _, other := range classes {
			if n := sizes[other]; 0 < n && n < sizes[smallest] {
				smallest = other
			}
		}
		if smallest == class {
			own++
		} else if !seen[smallest] {
			covered, seen[smallest] = covered+sizes[smallest], true
		}
	}
	return 20*own <= len(members) && 4*covered >= sizes[class]
}
