package question_test

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"time"

	"github.com/spade/spade/internal/testbed/inmemory"
)

// This file generates ragged, skewed and dirty graphs.

const (
	missingCode = "-999"
	placeholder = "unknown"
	totalName   = "Total"
)

// A world is a generated graph, with what only its maker knows of it.
type world struct {
	*rand.Rand
	builder inmemory.Builder

	members map[string][]string            // by the plural of their class
	class   map[string]string              // the singular of each member's class
	objects map[string]map[string][]string // by subject, and the words of a property
	holders map[string]map[string][]string // the same triples, by object

	from, to time.Time // the dates that the data cover, if they have any
	axes     []string  // those of a data cube
	// dimensions and measures are what a user might ask of each class.
	dimensions, measures map[string][]string
}

// shapes lists the kinds of graph.
var shapes = map[string]func(*world){
	"table": (*world).table, "events": (*world).events, "ledger": (*world).ledger, "stream": (*world).stream, "cube": (*world).cube,
	"paradox": (*world).paradox, "pairs": (*world).pairs, "extremes": (*world).extremes,
}

func newWorld(shape string, seed uint64) *world {
	w := &world{
		Rand: rand.New(rand.NewPCG(seed, 0)), members: map[string][]string{}, class: map[string]string{},
		objects: map[string]map[string][]string{}, holders: map[string]map[string][]string{},
		dimensions: map[string][]string{}, measures: map[string][]string{},
	}
	shapes[shape](w)
	return w
}

// add states the rows of a class. Their keys are the words of the properties.
func (w *world) add(class string, rows []row) {
	one := strings.ToLower(class)
	for i, r := range rows {
		subject := inmemory.Member(class, i)
		w.members[one+"s"], w.class[subject] = append(w.members[one+"s"], subject), one
		w.state(class, subject, r)
	}
}

func (w *world) state(class, subject string, r row) {
	spelled := row{}
	w.objects[subject] = map[string][]string{}
	for _, property := range slices.Sorted(maps.Keys(r)) {
		first, second, _ := strings.Cut(property, " ")
		spelled[first+capital(second)] = r[property]
		for _, object := range distinct(strings.FieldsFunc(r[property], func(c rune) bool { return c == '|' })) {
			w.objects[subject][property] = append(w.objects[subject][property], object)
			if w.holders[object] == nil {
				w.holders[object] = map[string][]string{}
			}
			w.holders[object][property] = append(w.holders[object][property], subject)
		}
	}
	w.builder.Add(class, subject[1:], spelled)
}

func capital(s string) string { return strings.ToUpper(s[:min(1, len(s))]) + s[min(1, len(s)):] }

// properName spells a number as a name of its own. Names with different initials never meet.
func properName(initial string, i int) string {
	const consonants, vowels = "bdfgklmnprstvz", "aeiou"
	return initial + string([]byte{vowels[i%5], consonants[i/5%14], vowels[i/70%5], consonants[i/350%14]})
}

// named makes resources that have a label and nothing else.
func (w *world) named(initial string, n int) []string {
	resources := make([]string, n)
	for i := range resources {
		resources[i] = ":" + properName(initial, i)
		w.state("", resources[i], row{"label": properName(initial, i)})
	}
	return resources
}

func oneOf[T any](w *world, values ...T) T { return values[w.IntN(len(values))] }

func (w *world) chance(p float64) bool { return w.Float64() < p }

func (w *world) between(low, high int) int { return low + w.IntN(high-low+1) }

// skewed returns a source of numbers below n, of which the last may be very rare.
func (w *world) skewed(n int) func() int {
	power := oneOf(w, 1, 1.5, 2.5, 4)
	return func() int { return int(float64(n) * math.Pow(w.Float64(), power)) }
}

// effects returns a factor for each of n groups: none, a slope either way, one
// that stands out either way, a hill, a valley, or any.
func (w *world) effects(n int) []float64 {
	factors, kind, size, special := make([]float64, n), w.IntN(6), oneOf(w, -1.2, -0.6, 0.6, 1.2), w.IntN(n)
	for i := range factors {
		place := float64(i) / float64(max(1, n-1))
		factors[i] = math.Exp(size * []float64{0, place, place, map[bool]float64{true: 1}[i == special], math.Abs(2*place - 1), w.Float64()}[kind])
	}
	return factors
}

// weighted returns a source of indexes, each as likely as its weight.
func (w *world) weighted(weights []float64) func() int {
	return func() int {
		for {
			if i := w.IntN(len(weights)); w.Float64()*slices.Max(weights) < weights[i] {
				return i
			}
		}
	}
}

// numbers returns a source of values about a centre: tight or with a heavy tail,
// and with fractions or with many ties.
func (w *world) numbers() func(centre float64) string {
	spread, whole := oneOf(w, 0.05, 0.2, 0.5, 1.1), w.chance(0.5)
	return func(centre float64) string {
		x := centre * math.Exp(spread*w.NormFloat64())
		if whole {
			return itoa(int(math.Ceil(x)))
		}
		return inmemory.Decimal(x)
	}
}

// dates returns a source of dates over some years, with the number of each one's
// year. The first and the last year may be covered in part, and any may be thin or empty.
func (w *world) dates(years int) func() (string, int) {
	first := 2024 - years - w.IntN(5)
	w.from = time.Date(first, oneOf[time.Month](w, 1, 1, 7, 10), 1, 0, 0, 0, 0, time.UTC)
	w.to = time.Date(first+years-1, oneOf[time.Month](w, 13, 13, 4, 7), 1, 0, 0, 0, 0, time.UTC)
	weights := w.effects(years)
	if years > 3 {
		weights[w.IntN(years)] *= oneOf(w, 1, 1, 0.05, 0)
	}
	year := w.weighted(weights)
	return func() (string, int) {
		for {
			y := year()
			if date := time.Date(first+y, 1, w.between(1, 365), 0, 0, 0, 0, time.UTC); !date.Before(w.from) && date.Before(w.to) {
				return date.Format(time.DateOnly), y
			}
		}
	}
}

// soil may put wild values and codes for "missing" among a measure's values.
func (w *world) soil(rows []row, measure string) {
	order := w.Perm(len(rows))
	for _, i := range order[:oneOf(w, 0, 0, 1, 2, 7)] {
		rows[i][measure] = itoa(w.between(200_000, 700_000))
	}
	for _, i := range order[10:][:oneOf(w, 0, 0, 5)] {
		rows[i][measure] = missingCode
	}
}

// fray may drop values of some properties, far more of them in one group.
func (w *world) fray(rows []row, by string, properties ...string) {
	for _, property := range properties {
		group, within, without := oneOf(w, rows...)[by], oneOf(w, 0, 0, 0.3, 0.8), oneOf(w, 0, 0, 0.1)
		for _, r := range rows {
			if r[property] != missingCode && w.chance(map[bool]float64{true: within, false: without}[r[by] == group]) {
				delete(r, property)
			}
		}
	}
}

// table is things with names, and properties of every part of speech.
func (w *world) table() {
	kinds := []string{"ferry", "tanker", "yacht", oneOf(w, "raft", placeholder), "barge", "tug", "sloop", "liner", "junk", "ketch"}[:oneOf(w, 2, 3, 5, 10)]
	w.Shuffle(len(kinds), func(i, j int) { kinds[i], kinds[j] = kinds[j], kinds[i] })
	cargos := []string{"Coal", "Grain", "Ore", "Timber", "Wool"}
	links, link := w.named("B", oneOf(w, 3, 6, 15, 40)), oneOf(w, "owner", "built by", "serves", "part of")
	years, dated := oneOf(w, 5, 8, 60), oneOf(w, "launched", "date", "birth")
	kind, other, cargo, date, length, capacity := w.skewed(len(kinds)), w.skewed(len(links)), w.skewed(len(cargos)), w.dates(years), w.numbers(), w.numbers()
	byKind, byGrade, byYear, byLink := w.effects(len(kinds)), w.effects(5), w.effects(years), w.effects(len(links))
	tie, drift, together, engines := oneOf(w, 0, 0.4, 0.8), oneOf(w, 0, 0.7), oneOf(w, 1, 0.3, 3), oneOf(w, 0, 3)
	rows := make([]row, oneOf(w, 30, 60, 150, 300))
	for i := range rows {
		k, l, grade := kind(), other(), w.IntN(5)
		day, year := date()
		if w.chance(drift * float64(year) / float64(years)) {
			k = 1
		}
		if w.chance(tie) {
			l = k % len(links)
		}
		insured := w.chance([]float64{0.2, 0.7}[k%2])
		centre := 40 * byKind[k] * byGrade[grade] * byYear[year]
		if insured && grade < 2 {
			centre *= together
		}
		rows[i] = row{
			"label": properName("S", i), "kind": kinds[k], link: links[l], "grade": itoa(1 + grade), dated: day, "insured": fmt.Sprint(insured),
			"cargo": cargos[cargo()] + oneOf(w, "", "|"+cargos[k%5], "|"+cargos[cargo()]+"|"+cargos[cargo()]), "length": length(centre), "capacity": capacity(300 * byLink[l]),
		}
		for e := range w.IntN(engines + 1) { // a ship's engines are often equally strong
			engine := fmt.Sprint(":engine/", i, "-", e)
			w.state("Engine", engine, row{"power": itoa(50 * (1 + k + oneOf(w, 0, 0, grade)))})
			rows[i]["engine"] += "|" + engine
		}
	}
	if w.chance(0.4) {
		rows[0]["length"] = "2500" // far out, but not wild
	} else {
		w.soil(rows, "length")
	}
	w.soil(rows, "capacity")
	w.fray(rows, "kind", "length", "capacity", link, "cargo", "insured", dated, "kind")
	w.add("Ship", rows)
	first, second, _ := strings.Cut(link, " ")
	w.dimensions["ship"] = []string{"kind", first + capital(second), "grade", "cargo", "insured", "year(" + dated + ")", "decade(" + dated + ")", "count(cargo)", "bin(capacity)"}
	w.measures["ship"] = []string{"length", "capacity"}
	if engines > 0 {
		w.measures["ship"] = append(w.measures["ship"], "engine/power")
	}
}

// events have no names, but a date and an amount.
func (w *world) events() {
	shops, years := w.named("M", oneOf(w, 2, 4, 12, 30)), oneOf(w, 2, 4, 5, 7)
	shop, date, amount, byShop, flat := w.skewed(len(shops)), w.dates(years), w.numbers(), w.effects(len(shops)), w.chance(0.3)
	byYear := [][]float64{w.effects(years), w.effects(years)}
	rows := make([]row, oneOf(w, 80, 250, 550))
	for i := range rows {
		day, year := date()
		s := shop()
		centre := 50 * byShop[s]
		if !flat {
			centre *= byYear[min(s, 1)][year]
		}
		rows[i] = row{"date": day, "shop": shops[s], "amount": amount(centre), "channel": oneOf(w, "web", "phone", []string{"web", "post"}[year*2/years], oneOf(w, "web", placeholder))}
	}
	w.soil(rows, "amount")
	w.fray(rows, "shop", "amount", "channel", "shop")
	w.add("Sale", rows)
	w.dimensions["sale"], w.measures["sale"] = []string{"shop", "channel", "year(date)", "month(date)"}, []string{"amount"}
}

// stream has many readings of a gauge in each month.
func (w *world) stream() {
	date, power := w.dates(oneOf(w, 2, 5)), w.numbers()
	rows := make([]row, oneOf(w, 200, 400))
	for i := range rows {
		day, _ := date()
		rows[i] = row{"date": day, "power": power(50)}
	}
	w.add("Reading", rows)
	for _, reading := range w.members["readings"] {
		w.builder.Add("http://www.w3.org/ns/sosa/Observation", reading[1:], nil)
	}
}

// ledger has invoices with lines, many of which have equal values.
func (w *world) ledger() {
	countries, genres := []string{"Peru", "Chad", "Fiji", "Oman", "Mali"}, []string{"Rock", "Jazz", "Folk", "Soul"}
	country, genre, date := w.skewed(5), w.skewed(4), w.dates(oneOf(w, 4, 6))
	products, invoices := make([]row, oneOf(w, 12, 40)), make([]row, oneOf(w, 40, 120))
	for i := range products {
		products[i] = row{"label": properName("P", i), "genre": genres[genre()]}
	}
	var lines []row
	product, byCountry := w.skewed(len(products)), w.effects(5)
	for i := range invoices {
		c := country()
		day, _ := date()
		invoices[i] = row{"date": day, "country": countries[c], "freight": itoa(int(byCountry[c] * float64(w.between(10, 40))))}
		for range w.between(1, 5) {
			p := product()
			lines = append(lines, row{
				"invoice": inmemory.Member("Invoice", i), "product": inmemory.Member("Product", p),
				"unit price": []string{"0.99", "1.99", "12.50"}[p%3], "quantity": itoa(w.between(1, 2+int(3*byCountry[c]))),
			})
		}
	}
	w.fray(invoices, "country", "freight", "country")
	w.fray(products, "genre", "genre")
	w.add("Product", products)
	w.add("Invoice", invoices)
	w.add("Line", lines)
	w.dimensions["line"], w.measures["line"] = []string{"product", "product/genre", "invoice/country", "year(invoice/date)"}, []string{"quantity", "unitPrice", "invoice/freight"}
}

// cube has a value for each region, sector and year. It may have totals, gaps,
// a break, and a last year that few regions have reported.
func (w *world) cube() {
	regions, sectors := w.named("R", oneOf(w, 2, 3, 6, 10)), []string{"farming", "mining", "trade", "crafts"}[:w.between(2, 4)]
	years, measure := oneOf(w, 3, 5, 10), oneOf(w, "population", "population", "rate")
	totals, gaps, late, step := w.chance(0.6), oneOf(w, 0, 0, 0.04), w.chance(0.3), oneOf(w, 1, 1, 0.4, 2.5)
	byRegion, bySector, courses, calm := w.effects(len(regions)), w.effects(len(sectors)), [][]float64{w.effects(years), w.effects(years)}, oneOf(w, 1, 1, 0.05)
	var rows []row
	for y := range years {
		type cell struct{ region, sector string }
		var cells []cell
		values := map[cell][]float64{}
		for r, region := range regions {
			for s, sector := range sectors {
				x := 2000 * byRegion[r] * bySector[(s+r/2)%len(sectors)] * math.Pow(courses[min(r*s, 1)][y], calm) * (1 + 0.03*w.Float64())
				if y > years*2/3 {
					x *= step
				}
				for _, c := range []cell{{region, sector}, {region, totalName}, {":" + totalName, sector}, {":" + totalName, totalName}}[:map[bool]int{true: 4, false: 1}[totals]] {
					if values[c] = append(values[c], math.Round(x)); len(values[c]) == 1 && !w.chance(gaps) && (!late || y < years-1 || r == 0) {
						cells = append(cells, c)
					}
				}
			}
		}
		for _, c := range cells {
			value := itoa(int(sum(values[c])))
			if measure == "rate" {
				value = inmemory.Decimal(mean(values[c]) / 300)
			}
			if !late || y < years-1 || c.region != ":"+totalName {
				rows = append(rows, row{"region": c.region, "sector": c.sector, "year": itoa(2010 + y), measure: value})
			}
		}
	}
	w.state("", ":"+totalName, row{"label": totalName})
	w.add("Record", rows)
	w.axes = []string{"region", "sector"}
	w.dimensions["record"], w.measures["record"] = []string{"region", "sector", "year"}, []string{measure}
}

// paradox gives one treatment the mild cases, so that it may be slower with each kind.
func (w *world) paradox() {
	severities, slower, bias := []string{"mild", "fair", "grave", "dire"}, oneOf(w, 0.85, 1.2, 1.3, 1.4), oneOf(w, 0.75, 0.88)
	rows := make([]row, oneOf(w, 300, 600))
	for i := range rows {
		s := w.IntN(3)
		if w.chance(0.015) {
			s = 3
		}
		treatment, stay := "old", 10*float64(1+s*s)*(1+0.1*w.Float64())
		if w.chance([]float64{bias, 0.5, 1 - bias, 0.5}[s]) {
			treatment, stay = "new", stay*slower
		}
		rows[i] = row{"severity": severities[s], "treatment": treatment, "stay": inmemory.Decimal(stay)}
	}
	w.soil(rows, "stay")
	w.fray(rows, "treatment", "severity", "stay")
	w.add("Patient", rows)
	w.dimensions["patient"], w.measures["patient"] = []string{"severity", "treatment"}, []string{"stay"}
}

// pairs has very many directors and actors, a few of whom often work together.
func (w *world) pairs() {
	directors, actors := w.named("D", 510), w.named("A", 510)
	var rows []row
	for i := range directors {
		rows = append(rows, row{"director": directors[i], "actor": actors[i] + "|" + oneOf(w, actors...)})
	}
	for range 4 {
		rows = append(rows, slices.Repeat([]row{{"director": oneOf(w, directors...), "actor": oneOf(w, actors...)}}, oneOf(w, 9, 12, 20))...)
	}
	w.add("Film", rows)
	w.dimensions["film"] = []string{"director", "actor"}
}

// extremes has zeros, negative and huge values, a dimension with one value, and
// two that no fact has both of.
func (w *world) extremes() {
	rows, scale := make([]row, oneOf(w, 12, 40, 120)), oneOf(w, 1e-3, 1, 1e7, 1e17)
	byTier, date := w.effects(4), w.dates(4)
	for i := range rows {
		tier := w.IntN(4)
		day, _ := date()
		rows[i] = row{
			"label": properName("K", i), "bank": "Mutual", "tier": []string{"gold", "silver", "bronze", "iron"}[tier], "date": day, "fee": oneOf(w, "0", "0", itoa(tier/3)),
			[]string{"branch", "agent"}[i%2]: oneOf(w, "North", "South"),
			"balance":                        inmemory.Decimal(scale * (byTier[tier] - 1 + 0.3*w.NormFloat64())), "debt": inmemory.Decimal(-scale * byTier[tier] * (1 + w.Float64())),
		}
	}
	w.add("Account", rows)
	w.dimensions["account"], w.measures["account"] = []string{"bank", "tier", "branch", "agent", "year(date)"}, []string{"fee", "balance", "debt"}
}
