package crawl

import (
	"context"
	"maps"
	"slices"

	"github.com/spade/spade/internal/factset"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/rdf"
)

// The largest classes of a reasoner are mostly entailed ones, which its counts do
// not tell from the rest. So each class that would be chosen is looked into first.

const (
	membersLookedAt = 500
	classesLookedAt = 30
)

// choose returns the fact sets that a survey suggests, and those that it leaves out.
func (c *crawler) choose(ctx context.Context, survey graph.Survey) ([]graph.Selector, []graph.Omission, error) {
	survey = c.request.read(survey)
	sizes := make(map[string]int64)
	for _, t := range survey.Classes {
		sizes[t.IRI] = t.Count
	}
	var entailed []graph.Omission
	for seen := make(map[string]bool); ; {
		selectors, omissions := factset.ChooseFromSurvey(survey)
		i := slices.IndexFunc(selectors, func(s graph.Selector) bool { return rdf.Spellable(s.Class) && !seen[s.Class] })
		if !survey.Schema.Saturated || i < 0 || len(seen) == classesLookedAt {
			return selectors, append(entailed, omissions...), nil
		}
		class := selectors[i].Class
		seen[class] = true
		if union, err := c.isUnionOfSmaller(ctx, class, sizes); fatal(err) {
			return nil, nil, err
		} else if union {
			entailed = append(entailed, graph.Omission{Selector: selectors[i], Facts: int(sizes[class]), Reason: "members are of narrower classes"})
			survey.Classes = slices.DeleteFunc(slices.Clone(survey.Classes), func(t graph.Tally) bool { return t.IRI == class })
		}
	}
}

// isUnionOfSmaller reports whether nearly all of the first members of a class are
// in smaller ones. The first may be unlike the rest, so those classes must also be
// large enough to make up a good part of it.
func (c *crawler) isUnionOfSmaller(ctx context.Context, class string, sizes map[string]int64) (bool, error) {
	first := limited(c.dialect.distinct("s", "?s a "+rdf.Ref(class)), membersLookedAt, "s")
	r := newRead("the classes within "+rdf.Ref(class), first+" ?s a ?class FILTER(isIRI(?class))", "s", "class")
	r.needed, r.whole = true, true
	rows, err := c.table(ctx, r)
	if err != nil {
		return false, err
	}
	smallest := make(map[rdf.Term]string)
	for _, row := range rows {
		member, other := row[0], row[1].Value
		if smallest[member] == "" {
			smallest[member] = class
		}
		if n := sizes[other]; 0 < n && n < sizes[smallest[member]] {
			smallest[member] = other
		}
	}
	own, room := 0, int64(0)
	for _, of := range smallest {
		if of == class {
			own++
		}
	}
	for _, other := range sortedSet(slices.Collect(maps.Values(smallest))) {
		if other != class {
			room += sizes[other]
		}
	}
	return 20*own <= len(smallest) && 4*room >= sizes[class], nil
}

// recountClasses counts each member once. Jena's reasoner repeats a type for each
// way to entail it.
func (c *crawler) recountClasses(ctx context.Context, s *graph.Survey) error {
	classes, err := c.tally(ctx, "the classes", memberships(classIsIRI, true), "class", unknown)
	if err == nil {
		c.schema.Repeats, s.Classes = sumOf(classes) < sumOf(s.Classes), classes
	}
	return unlessOptional(err)
}

// hasSubclass reports whether one of some classes is below another of them.
func hasSubclass(classes []graph.Tally, o graph.Ontology) bool {
	iris := sortedSet(irisOf(classes))
	return slices.ContainsFunc(iris, func(class string) bool {
		return slices.ContainsFunc(o.SubClassOf[class], func(above string) bool {
			_, found := slices.BinarySearch(iris, above)
			return found
		})
	})
}
