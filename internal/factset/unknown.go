package factset

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// An UnknownError reports a name that the graph does not have.
type UnknownError struct {
	What string // "class", "property" or "summary node"
	Name string
	Near []string // names that it does have, nearest first
}

func (e *UnknownError) Error() string {
	spell := func(name string) string {
		if strings.Contains(name, ":") {
			return human.Line(rdf.NewIRI(name).String())
		}
		return human.Line(name)
	}
	problem := fmt.Sprintf("the graph has no %s %s", e.What, spell(e.Name))
	if len(e.Near) == 0 {
		return problem + `; "spade summary" lists those it has`
	}
	near := make([]string, len(e.Near))
	for i, name := range e.Near {
		near[i] = spell(name)
	}
	return problem + "; did you mean " + strings.Join(near, " or ") + "?"
}

// Check returns an [*UnknownError] if sel names a class or a property that is
// neither in use nor in the ontology. Only a whole survey can tell.
func Check(sel graph.Selector, survey graph.Survey) error {
	if !isWhole(survey) {
		return nil
	}
	return check(sel, survey.Schema.Ontology, slices.Collect(maps.Keys(counts(survey.Classes))), slices.Collect(maps.Keys(counts(survey.Properties))))
}

func check(sel graph.Selector, o graph.Ontology, classes, properties []string) error {
	if sel.Class != "" {
		classes = slices.Concat(classes, slices.Collect(maps.Keys(o.SubClassOf)), values(o.SubClassOf), values(o.Domain), values(o.Range))
		if !slices.Contains(classes, sel.Class) {
			return &UnknownError{What: "class", Name: sel.Class, Near: Near(sel.Class, classes)}
		}
	}
	properties = slices.Concat(properties, values(o.SubPropertyOf))
	for _, p := range sel.Having {
		if !slices.Contains(properties, p) {
			return &UnknownError{What: "property", Name: p, Near: Near(p, properties)}
		}
	}
	return nil
}

func values(r relation) []string { return r.image(slices.Sorted(maps.Keys(r))) }

// Near returns up to three of known that name may be a typo of, nearest first.
// It compares the last parts of IRIs and ignores case, so that it also finds a
// name in another namespace.
func Near(name string, known []string) []string {
	const most, shortestPart = 3, 4
	type candidate struct {
		name     string
		distance int
	}
	want := strings.ToLower(vocab.LocalName(name))
	allowed := max(1, len(want)/3)
	var candidates []candidate
	for _, k := range known {
		got := strings.ToLower(vocab.LocalName(k))
		if max(len(want), len(got))-min(len(want), len(got)) <= allowed {
			if distance := editDistance([]rune(want), []rune(got)); distance <= allowed {
				candidates = append(candidates, candidate{k, distance})
				continue
			}
		}
		if min(len(want), len(got)) >= shortestPart && (strings.Contains(got, want) || strings.Contains(want, got)) {
			candidates = append(candidates, candidate{k, allowed + 1})
		}
	}
	slices.SortFunc(candidates, func(a, b candidate) int {
		return cmp.Or(cmp.Compare(a.distance, b.distance), cmp.Compare(len(a.name), len(b.name)), strings.Compare(a.name, b.name))
	})
	var near []string
	for _, c := range slices.Compact(candidates) {
		near = append(near, c.name)
	}
	return near[:min(most, len(near))]
}

// editDistance counts the insertions, deletions, substitutions and swaps of
// neighbours that turn a into b.
func editDistance(a, b []rune) int {
	older, previous, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		older, previous, row = previous, row, older
		row[0] = i + 1
		for j := range b {
			substitute := previous[j]
			if a[i] != b[j] {
				substitute++
			}
			row[j+1] = min(substitute, previous[j+1]+1, row[j]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
		}
	}
	return row[len(b)]
}
