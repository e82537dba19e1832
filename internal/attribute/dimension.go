package attribute

import (
	"cmp"
	"slices"
	"strings"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/label"
	"github.com/spade/spade/rdf"
)

// A Dimension is an attribute's values as keys of groups.
type Dimension struct {
	// Fact i has the keys Keys[c] for c in Codes[Offsets[i]:Offsets[i+1]], in
	// rising order. Offsets is nil when every fact has exactly one.
	Offsets []uint32   `json:"-"`
	Codes   []uint32   `json:"-"`
	Keys    []rdf.Term `json:"-"` // in the order of CompareKeys
	Labels  []string   `json:"labels"`
	// Bins label each bin by the spelling of its edge, also one that no fact is in.
	Bins map[string]string `json:"bins,omitempty"`
	// Merged lists the stated keys that count as one, the first of each list.
	Merged [][]rdf.Term `json:"-"`
	// NamedBy lists the properties that give the keys their labels.
	NamedBy []string `json:"namedBy,omitempty"`

	Scale    insight.Scale `json:"scale"`
	Fragment Fragment      `json:"fragment"`
	LeftOut  []Loss        `json:"leftOut,omitempty"`
}

// Of returns the codes of a fact's keys.
func (d *Dimension) Of(fact int) []uint32 {
	if d.Offsets == nil {
		return d.Codes[fact : fact+1]
	}
	return d.Codes[d.Offsets[fact]:d.Offsets[fact+1]]
}

// dimension returns the values of t as keys. It leaves out blank nodes, since a second
// query could not find them again.
func (r *Reader) dimension(t *table, role Role) *Dimension {
	t = asPeriods(t)
	d := &Dimension{Fragment: r.termFragment(t), LeftOut: slices.Clip(t.leftOut), Scale: scaleOf(t, role), Bins: t.bins}
	order := slices.DeleteFunc(sequence(len(t.values)), func(code uint32) bool { return t.values[code].Kind == rdf.Blank })
	if d.Scale == insight.Nominal {
		sortByTerm(order, t.values)
	} else {
		slices.SortFunc(order, func(a, b uint32) int { return CompareKeys(d.Scale, t.values[a], t.values[b]) })
	}
	d.Keys = slices.Grow(d.Keys, len(order))
	images, ranks := make([][]uint32, len(t.values)), sequence(len(order))
	for rank, code := range order {
		images[code] = ranks[rank : rank+1]
		d.Keys = append(d.Keys, t.values[code])
	}
	if t.single && len(order) == len(t.values) && slices.IsSorted(order) {
		d.Codes = t.codes
	} else {
		byFact := t.compose(listsOf(images), len(order))
		d.Offsets, d.Codes = byFact.offsets, byFact.codes
	}
	if d.Offsets = unlessSingle(d.Offsets); d.Offsets != nil {
		for fact := range t.facts() {
			slices.Sort(d.Of(fact))
		}
	}

	blank := len(t.codes) - len(d.Codes)
	if blank > 0 {
		d.LeftOut = append(d.LeftOut, Loss{blank, t.label, "a blank node"})
	}
	if blank > 0 || r.sampled() && len(t.Derivations) == 0 {
		d.Fragment.filter("!isBlank(%s)", d.Fragment.Variable)
	}
	r.labelKeys(d, t)
	r.shortenDominantLabels(d)
	return d
}

func scaleOf(t *table, role Role) insight.Scale {
	switch {
	case t.scale != "":
		return t.scale
	case slices.ContainsFunc(t.values, isNoNumber):
		return insight.Nominal
	case role == CalendarYear:
		return insight.Time
	case role == Amount:
		return insight.Ordinal
	default:
		return insight.Nominal
	}
}

// CompareKeys orders the keys of a dimension.
func CompareKeys(scale insight.Scale, a, b rdf.Term) int {
	switch scale {
	case insight.Nominal:
		return rdf.Compare(a, b)
	case insight.Period:
		return comparePeriods(a, b)
	}
	x, _ := a.Number()
	y, _ := b.Number()
	return cmp.Or(cmp.Compare(x, y), rdf.Compare(a, b))
}

func (r *Reader) labelKeys(d *Dimension, t *table) {
	if len(t.Derivations) > 0 {
		d.Labels = make([]string, len(d.Keys))
		for i, key := range d.Keys {
			d.Labels[i] = cmp.Or(t.bins[key.Value], t.LabelOf(key))
		}
		return
	}
	nodes := make(map[string]graph.Node, t.resources.GetCardinality())
	for code, value := range t.values {
		if value.Kind == rdf.IRI && t.nodes[code] != noNode {
			nodes[value.Value] = t.nodes[code]
		}
	}
	labels, namedBy, err := r.labeler.OfKeys(d.Keys, nodes)
	r.fail(err)
	d.Labels, d.NamedBy = labels, namedBy
}

// LabelOf labels a literal value of a without looking at a graph.
func (a Attribute) LabelOf(key rdf.Term) string {
	if d, ok := derivationNamed(a.Derivation()); ok && d.label != nil {
		return d.label(key)
	}
	return label.OfLiteral(key)
}

// shortenDominantLabels takes the "(detail)" off the label of a key that has nearly all
// the facts of the keys with its name. The others keep theirs.
func (r *Reader) shortenDominantLabels(d *Dimension) {
	namesakes := make(map[string][]int)
	for code, text := range d.Labels {
		if i := strings.LastIndex(text, " ("); i > 0 && d.Keys[code].Kind == rdf.IRI {
			namesakes[text[:i]] = append(namesakes[text[:i]], code)
		}
	}
	if len(namesakes) == 0 {
		return
	}
	counts := make([]int, len(d.Keys))
	for _, code := range d.Codes {
		counts[code]++
	}
	for name, codes := range namesakes {
		best, all := slices.MaxFunc(codes, func(a, b int) int { return counts[a] - counts[b] }), 0
		for _, code := range codes {
			all += counts[code]
		}
		dominant := len(codes) >= 2 && counts[best] >= 5 && counts[best]*5 >= all*4
		if dominant && !slices.Contains(d.Labels, name) && r.labelOf(d.Keys[best]) == name {
			d.Labels[best] = name
		}
	}
}
