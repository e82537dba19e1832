package cube

import "math"

// A Func is an aggregate function over the values of a measure.
type Func uint8

// The aggregate functions.
const (
	Count Func = iota
	Sum
	Avg
	Min
	Max

	NumFuncs = 5 // "for f := range Func(NumFuncs)" visits them all
)

// String returns the name in lower case.
func (f Func) String() string { return [...]string{"count", "sum", "avg", "min", "max"}[f] }

// A FuncSet is a set of functions: bit f stands for Func f.
type FuncSet uint8

// AllFuncs holds every function.
const AllFuncs FuncSet = 1<<NumFuncs - 1

// Funcs returns the set of the given functions.
func Funcs(funcs ...Func) FuncSet {
	var s FuncSet
	for _, f := range funcs {
		s |= 1 << f
	}
	return s
}

// Has reports whether f is in the set.
func (s FuncSet) Has(f Func) bool { return s&(1<<f) != 0 }

// A Cell aggregates one measure over the facts of one group. If none of them has
// the measure, Facts is 0 and the group is no part of that measure's aggregates.
type Cell struct {
	Facts    uint32 // facts that have the measure
	Count    uint32 // their values
	Sum      float64
	Min, Max float64 // +Inf and -Inf if there is no value
}

var emptyCell = Cell{Min: math.Inf(1), Max: math.Inf(-1)}

// Value returns the result of f on a cell that is not empty.
func (c Cell) Value(f Func) float64 {
	switch f {
	case Count:
		return float64(c.Count)
	case Sum:
		return c.Sum
	case Avg:
		return c.Sum / float64(c.Count)
	case Min:
		return c.Min
	default:
		return c.Max
	}
}

// cellOf pre-aggregates the values of one fact.
func cellOf(values []float64) Cell {
	c := emptyCell
	c.Facts, c.Count = 1, uint32(len(values))
	for _, v := range values {
		c.Sum, c.Min, c.Max = c.Sum+v, min(c.Min, v), max(c.Max, v)
	}
	return c
}

func (c *Cell) merge(o *Cell) {
	c.Facts += o.Facts
	c.Count += o.Count
	c.Sum += o.Sum
	c.Min = min(c.Min, o.Min)
	c.Max = max(c.Max, o.Max)
}
