package model

import (
	"slices"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/rdf"
)

// IsNominal reports whether c groups by values that have no order.
func IsNominal(c *attribute.Column) bool {
	return c.Dimension != nil && c.Dimension.Scale == insight.Nominal
}

// IsCyclic reports whether c groups by the hours of the day or the months of the year.
func IsCyclic(c *attribute.Column) bool {
	return c.Derivation() == attribute.Hour || c.Derivation() == attribute.MonthOfYear
}

// IsCount reports whether c is the number of another attribute's values.
func IsCount(c *attribute.Column) bool { return c.Derivation() == attribute.Count }

// isDirect reports whether c is a property of the facts themselves, as stated.
func isDirect(c *attribute.Column) bool {
	return len(c.Path) == 1 && len(c.Derivations) == 0 && c.Times == nil && !c.IsSelf() && !isInverse(c)
}

// isStep reports whether c is an underived path of one step, in either direction.
func isStep(c *attribute.Column) bool { return len(c.Path) == 1 && c.Derivation() == "" }

// isYear reports whether c groups by years or by the graph's own periods.
func isYear(c *attribute.Column) bool {
	return attribute.IsTime(c) && (c.Derivation() == attribute.Year || c.Derivation() == "")
}

// holder returns the path to the resource that has c's last property.
func holder(c *attribute.Column) []string { return c.Path[:len(c.Path)-1] }

func isInverse(c *attribute.Column) bool {
	_, inverse := attribute.Inverse(c.Path[0])
	return inverse
}

// commonest returns up to n codes of a dimension, by falling frequency.
func commonest(counts []float64, n int) []int {
	codes := make([]int, len(counts))
	for i := range codes {
		codes[i] = i
	}
	slices.SortStableFunc(codes, func(a, b int) int { return int(counts[b] - counts[a]) })
	return codes[:min(n, len(codes))]
}

func keysOf(d *attribute.Dimension, codes []int) (keys []rdf.Term, labels []string) {
	for _, code := range codes {
		keys, labels = append(keys, d.Keys[code]), append(labels, d.Labels[code])
	}
	return keys, labels
}

// determines reports whether the same facts have a and b, and each key of a always comes
// with the same key of b.
func determines(a, b *attribute.Dimension, facts int) bool {
	for fact := range facts {
		if len(a.Of(fact)) != len(b.Of(fact)) {
			return false
		}
	}
	return partners(a, b, facts) != nil
}

// partners maps each code of a to the code of b that it comes with, or to -1, among the
// facts with one value of each. It returns nil if a code comes with several.
func partners(a, b *attribute.Dimension, facts int) []int {
	partner := slices.Repeat([]int{-1}, len(a.Keys))
	for fact := range facts {
		if x, y := a.Of(fact), b.Of(fact); len(x) == 1 && len(y) == 1 {
			if partner[x[0]] >= 0 && partner[x[0]] != int(y[0]) {
				return nil
			}
			partner[x[0]] = int(y[0])
		}
	}
	return partner
}

// keep returns the items that pass a test, in a new slice.
func keep[T any](items []T, test func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(items), func(item T) bool { return !test(item) })
}

// find returns the first item that passes a test, or nil.
func find[T any](items []*T, test func(*T) bool) *T {
	if i := slices.IndexFunc(items, test); i >= 0 {
		return items[i]
	}
	return nil
}
