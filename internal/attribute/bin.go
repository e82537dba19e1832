package attribute

import (
	"math"
	"slices"
	"sort"
	"strconv"
	"strings"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// Bin names bin(A), the round lower edge of the range that a number falls in. The first
// range is open below and the last above. Go and SPARQL both compare with the edges
// rather than divide by a width, which they would round differently.
const Bin = "bin"

var binDerivation = derivation{
	name:  Bin,
	label: func(edge rdf.Term) string { return "from " + edge.Value },
	role:  Category,
	suits: func(path *Column, _ *table) bool { return path.Role == Amount && path.Distinct > fewNumbers },
	apply: func(r *Reader, t *table) *table {
		m := r.bareMeasure(t)
		numbers := make([]weighted, 0, len(t.values))
		for code, times := range t.holdings() {
			if n, ok := t.number(code); ok && times > 0 {
				numbers = append(numbers, weighted{n, times})
			}
		}
		edges := binEdges(numbers, r.MaxBins)
		keys := edgeTerms(edges)
		out := t.binned(edges, keys)
		out.label, out.scale, out.leftOut = t.label+" range", insight.Ordinal, m.LeftOut[len(t.leftOut):]
		out.bins = make(map[string]string)
		for i, key := range keys {
			out.bins[key.Value] = strings.TrimSpace(binName(edges, i) + " " + t.unit)
		}

		out.fragment = m.Fragment.clone()
		out.fragment.Repeats = true
		if m.Number != m.Fragment.Variable {
			out.fragment.bind(suffixed(t.fragment.Variable, "number"), m.Number)
		}
		out.fragment.bind(suffixed(t.fragment.Variable, "range"), binChoice(out.fragment.Variable, keys))
		return out
	},
}

// binned maps each number of t to the key of its bin. The keys keep their order.
func (t *table) binned(edges []float64, keys []rdf.Term) *table {
	images, filled := newLists(len(t.values)), make([]bool, len(keys))
	for _, n := range t.numbers {
		if !math.IsNaN(n) {
			bin := sort.Search(len(edges)-1, func(i int) bool { return n < edges[i+1] })
			images.add(uint32(bin))
			filled[bin] = true
		}
		images.end()
	}
	var values []rdf.Term
	codes := make([]uint32, len(keys))
	for bin, key := range keys {
		if filled[bin] {
			codes[bin], values = uint32(len(values)), append(values, key)
		}
	}
	for i, bin := range images.codes {
		images.codes[i] = codes[bin]
	}
	return t.through(images, values)
}

// binChoice returns the expression that picks the key for a number. It casts
// fractions from strings, since Virtuoso gives all branches of an IF the
// precision of one of them.
func binChoice(number string, keys []rdf.Term) string {
	result, cast := func(s string) string { return s }, "%s"
	if datatype := keys[0].Datatype; datatype != vocab.XSDInteger {
		result, cast = rdf.Quote, rdf.Ref(datatype)+"(\n     %s)"
	}
	var chain strings.Builder
	for i, key := range keys[1:] {
		chain.WriteString(spell("IF(%s < %s, %s,\n     ", number, key.Value, result(keys[i].Value)))
	}
	return spell(cast, chain.String()+result(keys[len(keys)-1].Value)+strings.Repeat(")", len(keys)-1))
}

// binEdges returns at most limit rising lower edges. They are evenly spaced,
// unless a long tail would leave nearly all values in the first bin.
func binEdges(values []weighted, limit int) []float64 {
	if len(values) == 0 {
		return []float64{0}
	}
	h := newHistogram(values)
	least, low, high := h.least, h.quantile(0.02), h.quantile(0.98)
	if low == high {
		low, high = least, h.greatest
	}
	switch {
	case low == high || max(high, -least) > 1e300:
		return []float64{least}
	case least >= 0 && high > 10*h.quantile(0.5) && h.quantile(0.2) > 0:
		return growingEdges(h.quantile(0.2), high, limit)
	default:
		return evenEdges(least, low, high, limit)
	}
}

var roundSteps = [][]float64{{1, 2, 5}, {1, 3}, {1}}

func evenEdges(least, low, high float64, limit int) []float64 {
	for exponent := magnitude((high - low) / float64(limit)); ; exponent++ {
		for _, step := range roundSteps[0] {
			width := scaled(step, exponent)
			first, last := math.Floor(low/width+slack), math.Floor(high/width+slack)
			if last-first >= float64(limit) || math.Abs(first) > 1e15 {
				continue
			}
			edges := []float64{scaled(math.Floor(least/width+slack)*step, exponent)}
			for i := first + 1; i <= last; i++ {
				edges = append(edges, scaled(i*step, exponent))
			}
			return edges
		}
	}
}

func growingEdges(low, high float64, limit int) []float64 {
	var edges []float64
	for _, steps := range roundSteps {
		edges = []float64{0}
		for exponent := magnitude(low); exponent <= magnitude(high); exponent++ {
			for _, step := range steps {
				if edge := scaled(step, exponent); low <= edge && edge <= high {
					edges = append(edges, edge)
				}
			}
		}
		if len(edges) <= limit {
			return edges
		}
	}
	return edges[:limit]
}

// slack keeps 0.3/0.1, which is just under 3 in binary, from rounding down.
const slack = 1e-9

func magnitude(x float64) int { return int(math.Floor(math.Log10(max(x, 1e-300)) + slack)) }

// scaled returns digits, a whole number, times a power of ten, as an engine would parse
// it. Multiplying could be off in the last bit.
func scaled(digits float64, exponent int) float64 {
	x, _ := strconv.ParseFloat(strconv.FormatFloat(digits, 'f', 0, 64)+"e"+strconv.Itoa(exponent), 64)
	return x
}

// edgeTerms gives all edges the simplest datatype that holds them, and lexical
// forms that are also their SPARQL.
func edgeTerms(edges []float64) []rdf.Term {
	datatype, format := vocab.XSDInteger, byte('f')
	switch {
	case slices.ContainsFunc(edges, func(x float64) bool { return math.Abs(x) >= 1e15 || x != 0 && math.Abs(x) <= 1e-9 }):
		datatype, format = vocab.XSDDouble, 'e'
	case slices.ContainsFunc(edges, func(x float64) bool { return x != math.Trunc(x) }):
		datatype = vocab.XSDDecimal
	}
	terms := make([]rdf.Term, len(edges))
	for i, edge := range edges {
		terms[i] = rdf.NewLiteral(strconv.FormatFloat(edge+0, format, -1, 64), datatype) // -0 + 0 is 0
	}
	return terms
}

func binName(edges []float64, i int) string {
	switch {
	case len(edges) == 1:
		return "any"
	case i == 0:
		return "under " + edgeName(edges[1])
	case i == len(edges)-1:
		return edgeName(edges[i]) + " or more"
	default:
		return edgeName(edges[i]) + " to " + edgeName(edges[i+1])
	}
}

// edgeName abbreviates an edge only if no digit is lost, so that no two read the same.
func edgeName(edge float64) string {
	digits, _, _ := strings.Cut(strconv.FormatFloat(math.Abs(edge), 'e', -1, 64), "e")
	if len(digits) <= len("1.5") || edge == math.Trunc(edge) && math.Abs(edge) < 1e6 {
		return human.Number(edge)
	}
	return strconv.FormatFloat(edge, 'f', -1, 64)
}
