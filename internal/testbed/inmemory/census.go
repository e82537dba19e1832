package inmemory

// Residents is the value of a cell in a census of six towns and two sexes. Town 0 is the
// sum of the six, and sex 0 that of the two. Town 1 alone shrinks.
func Residents(town, sex, year int) (sum int) {
	switch {
	case town == 0:
		for town := 1; town <= 6; town++ {
			sum += Residents(town, sex, year)
		}
		return sum
	case sex == 0:
		return Residents(town, 1, year) + Residents(town, 2, year)
	case town == 1:
		return 1000*sex - 50*year
	default:
		return 1000*town*sex + 200*year
	}
}

// Towns returns a graph with the census's towns, as members of a class.
func Towns(class string) *Builder {
	names := []string{"Maa", "Aho", "Eno", "Ii", "Oja", "Salo", "Vaala"}
	return new(Builder).Table(class, len(names), func(i int) Row { return Row{"label": names[i]} })
}
