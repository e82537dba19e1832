package question_test

import (
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// This file recomputes figures from a world's triples by plain loops. It uses
// nothing of the product.

// A dimension gives the labels of the groups that a fact is in.
type dimension struct {
	name string
	of   func(fact string) []string
}

// A condition is one group of a dimension.
type condition struct {
	dimension
	value string
}

// A quantity is a function of the facts' numbers, or else their count.
type quantity struct {
	function string // "number", "total", "average", "lowest", "highest", or "" for a value as stated
	of       func(fact string) []float64
}

// follow returns the values at the end of a path, once for each resource that
// holds them. A step that is a class leads back to the members that point here.
func (w *world) follow(fact string, path []string) []string {
	nodes := []string{fact}
	for _, step := range path {
		var next []string
		for _, node := range distinct(nodes) {
			next = append(next, w.objects[node][step]...)
			for _, holders := range w.holders[node] {
				next = append(next, filter(holders, func(holder string) bool { return w.class[holder] == step })...)
			}
		}
		nodes = next
	}
	return filter(nodes, func(value string) bool { return value != missingCode })
}

// measured returns the members of the class that has a property.
func (w *world) measured(property string) []string {
	for _, members := range w.members {
		if slices.ContainsFunc(members, func(member string) bool { return w.objects[member][property] != nil }) {
			return members
		}
	}
	return nil
}

// date returns the one date that a fact has, or that its invoice has.
func (w *world) date(fact string) (time.Time, bool) {
	for _, path := range [][]string{{"date"}, {"launched"}, {"birth"}, {"year"}, {"invoice", "date"}} {
		for _, value := range w.follow(fact, path) {
			date, err := time.Parse(time.DateOnly[:len(value)], value)
			return date, err == nil
		}
	}
	return time.Time{}, false
}

func (w *world) label(value string) string {
	if labels := w.objects[value]["label"]; len(labels) > 0 {
		return labels[0]
	}
	return canonical(value[strings.LastIndexByte(value, '/')+1:]) // an invoice is known by its number
}

// canonical spells equal numbers alike.
func canonical(value string) string {
	if x, err := strconv.ParseFloat(strings.ReplaceAll(value, ",", ""), 64); err == nil {
		return strconv.FormatFloat(x, 'f', -1, 64)
	}
	return value
}

// A grain is a way to divide time.
type grain struct {
	name    string
	spelled *regexp.Regexp
	label   func(time.Time) string
}

func layout(text string) func(time.Time) string {
	return func(t time.Time) string { return t.Format(text) }
}

var grains = []grain{
	{"calendar month", regexp.MustCompile(`^[A-Z][a-z]+$`), layout("January")},
	{"decade", regexp.MustCompile(`^\d{4}s$`), func(t time.Time) string { return itoa(t.Year()/10*10) + "s" }},
	{"year", regexp.MustCompile(`^\d{4}$`), layout("2006")},
	{"quarter", regexp.MustCompile(`^Q\d \d{4}$`), func(t time.Time) string { return "Q" + itoa(int(t.Month()+2)/3) + t.Format(" 2006") }},
	{"month", regexp.MustCompile(`^[A-Z][a-z]+ \d{4}$`), layout("January 2006")},
	{"day", regexp.MustCompile(`^\d+ [A-Z][a-z]+ \d{4}$`), layout("2 January 2006")},
}

func (w *world) periods(g grain) dimension {
	return dimension{g.name, func(fact string) []string {
		if date, ok := w.date(fact); ok {
			return []string{g.label(date)}
		}
		return nil
	}}
}

// calendar lists the periods from the first fact's to the last one's, empty or not.
func (w *world) calendar(g grain, facts []string) []string {
	var dates []time.Time
	for _, fact := range facts {
		if date, ok := w.date(fact); ok {
			dates = append(dates, date)
		}
	}
	if len(dates) == 0 {
		return nil
	}
	var labels []string
	for day, last := slices.MinFunc(dates, time.Time.Compare), slices.MaxFunc(dates, time.Time.Compare); !day.After(last); day = day.AddDate(0, 0, 1) {
		if len(labels) == 0 || day.Day() == 1 || g.name == "day" {
			labels = append(labels, g.label(day))
		}
	}
	return slices.Compact(labels)
}

// isPart reports whether the data were made to cover under 80% of a period.
func (w *world) isPart(g grain, period string) bool {
	var outside, all int
	for _, edge := range []time.Time{w.from, w.to} {
		for _, step := range []int{-1, 1} {
			for day := edge; !edge.IsZero() && g.label(day) == period; day = day.AddDate(0, 0, step) {
				if all++; day.Before(w.from) || !day.Before(w.to) {
					outside++
				}
			}
		}
	}
	return outside*5 > all
}

func (c condition) holds(fact string) bool { return slices.Contains(c.of(fact), c.value) }

// where returns the facts that meet all the conditions.
func where(facts []string, conditions ...condition) []string {
	for _, c := range conditions {
		facts = filter(facts, c.holds)
	}
	return facts
}

// having returns the facts that have a value of each dimension.
func having(facts []string, dimensions ...dimension) []string {
	for _, d := range dimensions {
		facts = filter(facts, func(fact string) bool { return len(d.of(fact)) > 0 })
	}
	return facts
}

// groups divides facts by some dimensions. A key joins their labels with a bar.
func groups(facts []string, dimensions ...dimension) map[string][]string {
	all := map[string][]string{}
	for _, fact := range facts {
		for _, label := range dimensions[0].of(fact) {
			all[label] = append(all[label], fact)
		}
	}
	if len(dimensions) == 1 {
		return all
	}
	cells := map[string][]string{}
	for label, members := range all {
		for rest, cell := range groups(members, dimensions[1:]...) {
			cells[label+"|"+rest] = cell
		}
	}
	return cells
}

func (q quantity) numbers(facts []string) []float64 {
	var numbers []float64
	for _, fact := range facts {
		numbers = append(numbers, q.of(fact)...)
	}
	return numbers
}

func (q quantity) value(facts []string) float64 {
	numbers := q.numbers(facts)
	switch {
	case q.function == "number" || q.function == "total":
		return sum(numbers)
	case len(numbers) == 0:
		return math.NaN()
	case q.function == "average":
		return mean(numbers)
	case q.function == "lowest":
		return slices.Min(numbers)
	case q.function == "highest":
		return slices.Max(numbers)
	case len(numbers) > 1: // stated once, it cannot be several
		return math.NaN()
	default:
		return numbers[0]
	}
}

// typical is the median where the quantity is an average, and else its value.
func (q quantity) typical(facts []string) float64 {
	if q.function != "average" {
		return q.value(facts)
	}
	return median(q.numbers(facts))
}

func sum(numbers []float64) float64 {
	var total float64
	for _, x := range numbers {
		total += x
	}
	return total
}

func mean(numbers []float64) float64 { return sum(numbers) / float64(len(numbers)) }

func median(numbers []float64) float64 {
	if len(numbers) == 0 {
		return math.NaN()
	}
	sorted := slices.Sorted(slices.Values(numbers))
	return (sorted[len(sorted)/2] + sorted[(len(sorted)-1)/2]) / 2
}

func share(part, whole []string) float64 { return float64(len(part)) / float64(len(whole)) }

// direction is 1 for a step up, -1 for a step down, and 0 for none but in the last bits.
func direction(from, to float64) int {
	switch slack := 1e-9 * max(math.Abs(from), math.Abs(to)); {
	case to-from > slack:
		return 1
	case from-to > slack:
		return -1
	default:
		return 0
	}
}

func filter(values []string, test func(string) bool) []string {
	var kept []string
	for _, value := range values {
		if test(value) {
			kept = append(kept, value)
		}
	}
	return kept
}

func distinct(values []string) []string {
	if len(values) < 2 {
		return values
	}
	return slices.Compact(slices.Sorted(slices.Values(values)))
}

func keys[V any](m map[string]V) []string { return slices.Sorted(maps.Keys(m)) }
