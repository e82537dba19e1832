package attribute

import (
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/rdf"
)

// rewritten returns t with each value replaced by its image, or dropped if that
// is unbound. Unlike a derivation it is still the same attribute. Values with one
// image stay apart in a measure, which counts "1,0" and "1,00" as two.
func (t *table) rewritten(image func(value rdf.Term) rdf.Term) *table {
	var terms dictionary
	var nodes []graph.Node
	images := newLists(len(t.values))
	for code, value := range t.values {
		if value = image(value); value.Kind != rdf.Unbound {
			images.add(terms.code(value))
		}
		images.end()
		if t.nodes != nil && len(nodes) < len(terms.terms) {
			nodes = append(nodes, t.nodes[code])
		}
	}
	dropped := 0
	for _, code := range t.codes {
		dropped += 1 - len(images.of(int(code)))
	}
	out := new(*t)
	out.values, out.nodes, out.fragment = terms.terms, nodes, t.fragment.clone()
	out.leftOut, out.doubts = slices.Clip(t.leftOut), slices.Clip(t.doubts)
	out.assign(t.spread(images, len(out.values)))
	if held := t.held; held != nil || len(out.codes)+dropped < len(t.codes) {
		if held == nil {
			held = t.heldBySoleHolders()
		}
		out.held = make([][]uint32, len(held))
		for holder, codes := range held {
			for _, code := range codes {
				out.held[holder] = append(out.held[holder], images.of(int(code))...)
			}
		}
	}
	return out
}

// heldBySoleHolders returns what t.held would be, where no fact has two holders.
func (t *table) heldBySoleHolders() [][]uint32 {
	held := make([][]uint32, len(t.parent.values))
	for fact := range t.facts() {
		for _, holder := range t.parent.of(fact) {
			held[holder] = t.of(fact)
		}
	}
	return held
}

// withoutEach returns t less some of its values, each lost for its reason. The
// caller adds the filter.
func (t *table) withoutEach(reasons map[rdf.Term]string) *table {
	out := t.rewritten(func(value rdf.Term) rdf.Term {
		if reasons[value] != "" {
			return rdf.Term{}
		}
		return value
	})
	out.leftOut = append(out.leftOut, t.losses(reasons)...)
	return out
}

// without is withoutEach for one reason.
func (t *table) without(drop func(value rdf.Term) bool, reason string) *table {
	reasons := make(map[rdf.Term]string)
	for _, value := range t.values {
		if drop(value) {
			reasons[value] = reason
		}
	}
	return t.withoutEach(reasons)
}

// losses counts the facts' values that are left out for each reason.
func (t *table) losses(reasons map[rdf.Term]string) (losses []Loss) {
	counts := make(map[string]int)
	for code, frequency := range t.frequencies {
		if reason := reasons[t.values[code]]; reason != "" && frequency > 0 {
			counts[reason] += frequency
		}
	}
	for _, reason := range slices.Sorted(maps.Keys(counts)) {
		losses = append(losses, Loss{counts[reason], t.label, reason})
	}
	return losses
}

// spelledAs returns the condition that a variable is spelled like one of terms.
func spelledAs(variable string, terms []rdf.Term) string {
	// Wide spellings stand apart, since their test allows no empty one.
	spellings := make(map[bool][]string)
	for _, term := range terms {
		spellings[isWide(term.Value)] = append(spellings[isWide(term.Value)], regexp.QuoteMeta(term.Value))
	}
	var conditions []string
	for _, wide := range []bool{false, true} {
		if some := slices.Compact(slices.Sorted(slices.Values(spellings[wide]))); len(some) > 0 {
			conditions = append(conditions, matches(variable, "^("+strings.Join(some, "|")+")$"))
		}
	}
	if len(conditions) == 1 {
		return conditions[0]
	}
	return "(" + strings.Join(conditions, " || ") + ")"
}
