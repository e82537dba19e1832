package attribute

// Self is the only step of the attribute whose value is the fact itself. It
// cannot be taken for an IRI, since it has no scheme.
const Self = "self"

// IsSelf reports whether a is the fact itself.
func (a Attribute) IsSelf() bool { return isSelf(a.Path) && a.Times == nil && len(a.Derivations) == 0 }

func isSelf(path []string) bool { return len(path) == 1 && path[0] == Self }

// self returns the table that gives each fact itself.
func (r *Reader) self() *table {
	const label = "item"
	facts := r.facts
	t := &table{
		Attribute: Attribute{Path: []string{Self}}, label: label, leafLabel: label, pathLabel: label,
		offsets: facts.offsets, codes: facts.codes, values: facts.values, tally: facts.tally, nodes: facts.nodes, parent: facts,
		owners: ownership{values: facts.facts(), sharing: 1, count: float64(facts.facts())},
	}
	t.fragment.Fanout = 1
	t.fragment.bind("?"+label, "?fact")
	return t
}
