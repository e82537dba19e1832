//go:build !purego

package stats

// powerSums is powerSumsGo two values at a time. It is a quarter of the cube's work.
func powerSums(values []float64, origin float64) (s1, s2, s3, s4 float64) {
	even := len(values) &^ 1
	s1, s2, s3, s4 = powerSumsGo(values[even:], origin)
	var lanes [4][2]float64
	powerSumsSSE2(&lanes, values[:even], origin)
	total := func(power int) float64 { return lanes[power-1][0] + lanes[power-1][1] }
	return s1 + total(1), s2 + total(2), s3 + total(3), s4 + total(4)
}

//go:noescape
func powerSumsSSE2(lanes *[4][2]float64, values []float64, origin float64)
