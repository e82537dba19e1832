package attribute

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spade/spade/internal/sparql"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// product names the attribute that has two paths.
const product = "product"

// product(A,B) is A times B, for the facts that have exactly one number of each.
// Both sides multiply doubles, so that they round alike.
func (r *Reader) product(a, b *table) *table {
	x, y := r.measure(a), r.measure(b)
	t := &table{
		Attribute: Attribute{Path: a.Path, Times: b.Path}, label: a.label + " × " + b.label,
		parent: a.parent, owners: a.owners,
		leftOut: slices.Concat(x.LeftOut, y.LeftOut), doubts: slices.Concat(a.doubts, b.doubts),
	}
	t.leafLabel, t.pathLabel = t.label, t.label
	if b.owners.count > a.owners.count {
		t.owners = b.owners
	}
	var products dictionary
	byFact := newLists(a.facts())
	var ambiguous, overflows int
	var negativeZero bool
	for fact := range a.facts() {
		switch xs, ys := x.Of(fact), y.Of(fact); {
		case len(xs) == 0 || len(ys) == 0:
		case len(xs) > 1 || len(ys) > 1:
			ambiguous++
		case math.IsInf(xs[0]*ys[0], 0):
			overflows++
		default:
			n := xs[0] * ys[0]
			if n == 0 && math.Signbit(n) {
				n, negativeZero = 0, true
			}
			byFact.add(products.code(rdf.NewLiteral(strconv.FormatFloat(n, 'g', -1, 64), vocab.XSDDouble)))
		}
		byFact.end()
	}
	t.values = products.terms
	t.assign(byFact)
	t.lose(ambiguous, t.label, "a factor has several numbers")
	t.lose(overflows, t.label, notFinite)

	t.fragment = r.productFragment(x, y, a.facts(), negativeZero)
	if overflows > 0 {
		t.fragment.filter("ABS(%s) <= 1.7976931348623157e308", t.fragment.Variable)
	}
	return t
}

func (r *Reader) productFragment(x, y *Measure, facts int, negativeZero bool) Fragment {
	f, left := r.factor(x, facts)
	g, right := r.factor(y, facts)
	apart := renamingApart(g, f)
	g, right = g.Renamed(apart), apart.Apply(right)
	both := Fragment{
		Match: slices.Concat(f.Match, g.Match), Bind: slices.Concat(f.Bind, g.Bind), Filter: slices.Concat(f.Filter, g.Filter),
		Repeats: f.Repeats || g.Repeats, Fanout: max(1, f.Fanout) * max(1, g.Fanout),
		Inexpressible: cmp.Or(f.Inexpressible, g.Inexpressible),
	}
	expression := left + " * " + right
	if negativeZero {
		expression += " + 0" // -0 would be a group of its own
	}
	both.bind(suffixed(x.Fragment.Variable, "times")+suffixed("", y.Fragment.Variable[1:]), expression)
	return both
}

// factor returns the fragment that binds the facts with exactly one number of m,
// and the expression for that number as a double.
func (r *Reader) factor(m *Measure, facts int) (Fragment, string) {
	f, number := m.Fragment, m.Number
	if !strings.HasPrefix(number, spell("xsd:double(")) {
		number = spell("xsd:double(STR(%s))", f.Variable)
	}
	several := r.sampled()
	for fact := range facts {
		several = several || len(m.Of(fact)) > 1
	}
	if !several {
		return f, number
	}
	held := subquery(r.set.Pattern, f.Variable, "DISTINCT "+strings.Join(slices.Concat([]string{"?fact"}, f.Identity, []string{f.Variable}), " "), f)
	only := suffixed(f.Variable, "only")
	lines := slices.Concat(
		[]string{spell("SELECT ?fact (MAX(%s) AS %s)", number, only), "WHERE {"}, held.Match[1:len(held.Match)-1],
		[]string{"}", "GROUP BY ?fact", "HAVING (COUNT(*) = 1)"},
	)
	return Fragment{Variable: only, Match: sparql.Block("{", lines, "}"), Inexpressible: f.Inexpressible}, only
}

// renamingApart renames the variables that f shares with other, but for the facts'.
func renamingApart(f, other Fragment) sparql.Renaming {
	own, theirs := f.Variables(), other.Variables()
	taken := slices.Concat(own, theirs)
	renaming := make(sparql.Renaming)
	for _, v := range own {
		if !slices.Contains(theirs, v) {
			continue
		}
		name := v
		for n := 2; slices.Contains(taken, name); n++ {
			name = v + strconv.Itoa(n)
		}
		renaming[v], taken = name, append(taken, name)
	}
	return renaming
}

// addProduct adds a price times a quantity, where the facts have one of each.
// Nothing but their names tells which two numbers are meant to be multiplied.
func (r *Reader) addProduct(columns []*Column) []*Column {
	factor := func(names map[string]bool, steps int) *Column {
		i := slices.IndexFunc(columns, func(c *Column) bool {
			words := wordsOf(c.Leaf(), c.LeafLabel)
			return len(c.Path) == steps && len(c.Derivations) == 0 && c.Role == Amount && c.MultiValued == 0 &&
				c.Support*2 > r.facts.facts() && words.include(names) && !slices.Contains(words.all, "total")
		})
		if i < 0 {
			return nil
		}
		return columns[i]
	}
	quantity, price := factor(quantityWords, 1), factor(priceWords, 1)
	if price == nil {
		price = factor(priceWords, 2)
	}
	if quantity == nil || price == nil || price == quantity {
		return columns
	}
	c, err := r.Column(Attribute{Path: price.Path, Times: quantity.Path})
	if r.fail(err); err != nil {
		return nil
	}
	c.Label, c.Extended = "value ("+c.Label+")", true
	c.Dimension, c.NotDimension = nil, "an amount"
	if price.Measure != nil {
		c.Measure.Unit = price.Measure.Unit
	}
	return append(columns, c)
}
