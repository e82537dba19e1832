package stats

// powerSumsGo returns the sums of the first four powers of the values less origin.
func powerSumsGo(values []float64, origin float64) (s1, s2, s3, s4 float64) {
	for _, v := range values {
		d := v - origin
		dd := d * d
		s1 += d
		s2 += dd
		s3 += dd * d
		s4 += dd * dd
	}
	return s1, s2, s3, s4
}
