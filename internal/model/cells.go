package model

import (
	"cmp"
	"maps"
	"math"
	"slices"
)

// cells holds the measure by code along one axis, for each combination of the other keys.
type cells []map[int]float64

func (c *dataCube) cellsAlong(a *axis) cells {
	enough := 300
	if c.layout == lineItems {
		enough = 3000 // each holds few values
	}
	var others []*Field
	for _, other := range c.axes {
		if other != a {
			others = append(others, other.Field)
		}
	}
	if c.time != nil {
		others = append(others, c.time)
	}
	var all cells
	index := make(map[string]int)
	var id []byte
	for fact := range c.Size() {
		values := c.measure.Measure.Of(fact)
		if len(values) == 0 || len(a.Dimension.Of(fact)) == 0 {
			continue
		}
		id = cellOf(id[:0], others, fact)
		i, known := index[string(id)]
		if !known && len(all) == enough {
			continue
		} else if !known {
			i, index[string(id)] = len(all), len(all)
			all = append(all, make(map[int]float64))
		}
		all[i][int(a.Dimension.Of(fact)[0])] = values[0]
	}
	return all
}

func sumOf(cell map[int]float64, codes []int) (sum float64, n int) {
	for _, code := range codes {
		if value, ok := cell[code]; ok {
			sum, n = sum+value, n+1
		}
	}
	return sum, n
}

// ratio returns the median ratio between the sums of parts and of whole, or NaN unless four cells
// in five are within a tolerance of it.
func (all cells) ratio(parts, whole []int, tolerance float64) float64 {
	var ratios []float64
	for _, cell := range all {
		over, n := sumOf(cell, parts)
		if under, _ := sumOf(cell, whole); under != 0 && n >= 2 {
			ratios = append(ratios, over/under)
		}
	}
	if slices.Sort(ratios); len(ratios) == 0 {
		return math.NaN()
	}
	median := quantile(ratios, 0.5)
	agree := len(slices.DeleteFunc(slices.Clone(ratios), func(r float64) bool { return math.Abs(r-median) > tolerance }))
	if agree*5 < len(ratios)*4 {
		return math.NaN()
	}
	return median
}

// occursWith reports whether most cells that have one of the parts have the whole too.
func (all cells) occursWith(whole int, parts []int) bool {
	with, without, isPart := 0, 0, make(map[int]bool, len(parts))
	for _, code := range parts {
		isPart[code] = true
	}
	for _, cell := range all {
		found := false
		for code := range cell {
			found = found || isPart[code]
		}
		if _, hasWhole := cell[whole]; found && hasWhole {
			with++
		} else if found {
			without++
		}
	}
	return with > 4*without
}

// areFull reports whether most cells have most of some values.
func (all cells) areFull(codes []int) bool {
	full := 0
	for _, cell := range all {
		if _, n := sumOf(cell, codes); n > 1 && 2*n > len(codes) {
			full++
		}
	}
	return 2*full > len(all)
}

// means returns one cell, with the mean magnitude of each value.
func (all cells) means() cells {
	sums, counts := make(map[int]float64), make(map[int]float64)
	for _, cell := range all {
		for code, value := range cell {
			sums[code] += math.Abs(value)
			counts[code]++
		}
	}
	for code := range sums {
		sums[code] /= counts[code]
	}
	return cells{sums}
}

// byMagnitude returns the codes that have a value, the largest first.
func (all cells) byMagnitude() []int {
	means := all.means()[0]
	return slices.SortedFunc(maps.Keys(means), func(a, b int) int { return cmp.Or(cmp.Compare(means[b], means[a]), a-b) })
}
