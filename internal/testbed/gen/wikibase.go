package gen

import (
	"fmt"
	"math"
	"strconv"

	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/internal/wikibase"
	"github.com/spade/spade/rdf"
)

// WikibaseBase begins every IRI of the [Wikibase] graph. Entities follow it as
// "entity/Q5", direct claims as "prop/direct/P31", numbered as in Wikidata.
const WikibaseBase = "http://wikibase.example/"

// Wikibase returns fictional people as a Wikibase's query service shows them:
// direct claims, ranked statement nodes, value nodes, and no rdf:type on items
// but for "no value".
//
// Four in five people are instances of Q5, and the rest of Q6 or Q7, which are
// one and two steps below it. They have:
//   - P2048, height, in metres, centimetres or inches, normalised to metres;
//     basketball players are taller;
//   - P2218, net worth, mostly in crowns (Q4917) and else in shells (Q4916),
//     which cannot be normalised; it is highest in one country;
//   - P1971, a number of children, with no unit, or "no value";
//   - P21, P27 and P106, the last two with several values; one gender favours
//     one occupation;
//   - P569, a date of birth, known to the day, month, year, decade or century;
//   - P8687, followers, a series of counts at points in time (P585);
//   - P166, awards, most with a point in time and a conferring country (P1027),
//     some with prize money (P2121); the first award has gone out of fashion;
//   - P910 and P5008, which are about a wiki's bookkeeping, the first by its label and
//     the second by its class;
//   - P214, P18 and P856: an external identifier, an image and a URL.
//
// Some statements are deprecated or outranked, with wild amounts. Some values
// are unknown. Some items have only a "mul" label, and some none.
func Wikibase(people int, seed uint64) Graph {
	return generate(seed, func(m *maker) {
		w := wiki{maker: m, values: make(map[rdf.Term]bool)}
		w.properties()
		w.vocabulary()
		for n := 0; n < people && !m.stopped; n++ {
			w.person(firstPerson + n)
		}
	})
}

// The numbers of items.
const (
	human, citizen, voter            = 5, 6, 7
	country, occupation, gender      = 6256, 28640, 48264
	one, metre, centimetre, inch     = 199, 11573, 174728, 218593
	shell, crown                     = 4916, 4917
	firstContinent, firstCountry     = 100, 200
	firstOccupation, firstGender     = 300, 400
	firstPrize, firstList, wikiLink  = 500, 600, 700
	firstPerson                      = 1_000_000
	continents, countries            = 3, 9
	basketballPlayer, nurse, richest = firstOccupation + 2, firstOccupation + 3, firstCountry + 1
)

var (
	wikibaseOccupations = []string{"writer", "farmer", "basketball player", "nurse", "painter", "engineer"}
	wikibaseGenders     = []string{"male", "female"}
	wikibasePrizes      = []string{"Old Medal", "Silver Cup", "Gold Star", "Laurel"}
)

func (w *wiki) properties() {
	for _, p := range []struct{ id, label, kind string }{
		{"P31", "instance of", "WikibaseItem"},
		{"P279", "subclass of", "WikibaseItem"},
		{"P21", "sex or gender", "WikibaseItem"},
		{"P27", "country of citizenship", "WikibaseItem"},
		{"P30", "continent", "WikibaseItem"},
		{"P106", "occupation", "WikibaseItem"},
		{"P569", "date of birth", "Time"},
		{"P585", "point in time", "Time"},
		{"P166", "award received", "WikibaseItem"},
		{"P1027", "conferred by", "WikibaseItem"},
		{"P2121", "prize money", "Quantity"},
		{"P8687", "followers", "Quantity"},
		{"P910", "topic's main category", "WikibaseItem"},
		{"P5008", "on focus list", "WikibaseItem"},
		{"P1082", "population", "Quantity"},
		{"P1971", "number of children", "Quantity"},
		{"P2048", "height", "Quantity"},
		{"P2218", "net worth", "Quantity"},
		{"P214", "library ID", "ExternalId"},
		{"P18", "image", "CommonsMedia"},
		{"P856", "official website", "Url"},
	} {
		w.property(p.id, p.label, p.kind)
	}
	w.claim(wikibaseIRI("entity/P5008"), "P31", normal, item(wikiLink))
	w.state(wikibaseIRI("entity/P27"), vocab.Label, rdf.NewText("pays de citoyenneté", "fr"))
	w.state(wikibaseIRI("entity/P27"), vocab.SKOS+"altLabel", english("nationality"))
}

func (w *wiki) vocabulary() {
	for _, q := range []struct {
		number int
		label  string
	}{
		{human, "human"}, {citizen, "citizen"}, {voter, "voter"},
		{country, "country"}, {occupation, "occupation"}, {gender, "gender"},
		{metre, "metre"}, {centimetre, "centimetre"}, {inch, "inch"}, {shell, "shell"}, {crown, "crown"},
		{wikiLink, "Wikidata property about Wikimedia entities"}, {firstList, "List 1"}, {firstList + 1, "List 2"},
	} {
		w.state(item(q.number), vocab.Label, english(q.label))
	}
	w.state(item(human), vocab.Label, rdf.NewText("être humain", "fr"))
	w.claim(item(citizen), "P279", normal, item(human))
	w.claim(item(voter), "P279", normal, item(citizen))
	w.claim(item(citizen), "P279", normal, item(voter)) // a cycle, as editors make them

	for i, name := range numbered("Continent", continents) {
		w.state(item(firstContinent+i), vocab.Label, english(name))
	}
	for i, name := range numbered("Country", countries) {
		c := item(firstCountry + i)
		w.state(c, vocab.Label, english(name), rdf.NewText(fmt.Sprint("Pays ", i+1), "fr"))
		w.claim(c, "P31", normal, item(country))
		w.claim(c, "P30", normal, item(firstContinent+i%continents))
		population := math.Round(w.logNormal(1e7, 1))
		w.quantity(c, "P1082", preferred, population, one)
		w.quantity(c, "P1082", outranked, math.Round(population/2), one)
	}
	for i, name := range wikibaseOccupations {
		w.state(item(firstOccupation+i), vocab.Label, english(name))
		w.claim(item(firstOccupation+i), "P31", normal, item(occupation))
	}
	for i, name := range wikibasePrizes {
		w.state(item(firstPrize+i), vocab.Label, english(name))
	}
	for i, name := range wikibaseGenders {
		w.state(item(firstGender+i), vocab.Label, english(name))
		w.claim(item(firstGender+i), "P31", normal, item(gender))
	}
}

func (w *wiki) person(number int) {
	p, name := item(number), "Person "+strconv.Itoa(number-firstPerson+1)
	switch w.weighted(6, 3, 1) {
	case 0:
		w.state(p, vocab.Label, english(name))
	case 1:
		w.state(p, vocab.Label, rdf.NewText(name, "mul"))
	}
	w.often(0.7, p, vocab.Schema+"description", english("fictional person"), rdf.NewText("personne fictive", "fr"))
	w.state(p, wikibase.Ontology+"sitelinks", integer(w.logNormal(3, 1)))
	w.state(p, vocab.Schema+"version", integer(w.between(1e9, 2e9)))
	w.claim(p, "P31", normal, item([]int{human, citizen, voter}[w.weighted(8, 1, 1)]))

	job, home := firstOccupation+w.skewed(len(wikibaseOccupations)), firstCountry+w.skewed(countries)
	w.claim(p, "P106", normal, item(job))
	if second := firstOccupation + w.IntN(len(wikibaseOccupations)); second != job && w.chance(0.2) {
		w.claim(p, "P106", normal, item(second))
	}
	w.citizenship(p, home)
	female := 0.35
	if job == nurse {
		female = 0.92
	}
	w.claim(p, "P21", normal, item(firstGender+w.weighted(1-female, female)))
	if w.chance(0.05) {
		w.claim(p, "P569", normal, w.unknown())
	} else if w.chance(0.9) {
		w.claimDate(p, "P569", normal, 1930+w.IntN(70), toCentury+w.weighted(6, 4, 15, 5, 70))
	}
	w.height(p, job)
	w.netWorth(p, home)
	if w.chance(0.1) {
		w.noValue(p, "P1971")
	} else if w.chance(0.6) {
		w.quantity(p, "P1971", normal, float64(1+w.weighted(4, 4, 2, 1)), one)
	}
	w.followers(p)
	w.prizes(p)
	w.claim(p, "P910", normal, item(firstList+job%2))
	w.claim(p, "P5008", normal, item(firstList+home%2))
	w.links(p, number)
}

// followers states a count that grows tenfold each year. No editor has marked the
// latest as preferred, and a few counts have no date.
func (w *wiki) followers(p rdf.Term) {
	count := math.Round(w.logNormal(100, 0.5))
	for year := range w.IntN(4) {
		s := w.quantity(p, "P8687", normal, count, one)
		if count *= 10; w.chance(0.9) {
			w.qualifyByDate(s, "P585", 2018+year, toYear+w.IntN(3))
		}
	}
}

// prizes states awards. One may be preferred to the others, which still happened.
func (w *wiki) prizes(p rdf.Term) {
	first, rest := normal, normal
	if w.chance(0.2) {
		first, rest = preferred, outranked
	}
	for i, prize := range w.Perm(len(wikibasePrizes))[:w.weighted(4, 3, 2, 1)] {
		year, r := 1980+w.IntN(40), rest
		if prize == 0 {
			year = 1960 + w.IntN(30)
		}
		if i == 0 {
			r = first
		} else if w.chance(0.1) {
			r = deprecated
		}
		s := w.claim(p, "P166", r, item(firstPrize+prize))
		if w.chance(0.85) {
			w.qualifyByDate(s, "P585", year, toCentury+w.weighted(3, 3, 64, 10, 20))
		}
		if w.chance(0.6) {
			w.qualify(s, "P1027", item(firstCountry+w.skewed(countries)))
		}
		if w.chance(0.4) {
			money, unit := 1000*float64(1+prize+w.IntN(9)), []int{crown, shell}[w.weighted(9, 1)]
			w.qualify(s, "P2121", signed(money))
			w.state(s, WikibaseBase+"prop/qualifier/value/P2121", w.value(money, unit))
		}
	}
}

func (w *wiki) citizenship(p rdf.Term, home int) {
	if w.chance(0.03) {
		w.claim(p, "P27", normal, w.unknown())
		return
	}
	w.claim(p, "P27", normal, item(home))
	if second := firstCountry + w.IntN(countries); second != home && w.chance(0.15) {
		w.claim(p, "P27", []rank{normal, deprecated}[w.IntN(2)], item(second))
	}
}

func (w *wiki) height(p rdf.Term, job int) {
	metres := w.normal(1.72, 0.07)
	if job == basketballPlayer {
		metres += 0.25
	}
	unit := []int{centimetre, metre, inch}[w.weighted(5, 3, 2)]
	amount := math.Round(metres / siUnits[unit].factor)
	if unit == metre {
		amount = math.Round(100*metres) / 100
	}
	switch w.weighted(70, 6, 6, 3, 15) {
	case 0:
		w.quantity(p, "P2048", normal, amount, unit)
	case 1:
		w.quantity(p, "P2048", normal, amount, unit)
		w.quantity(p, "P2048", deprecated, 180, metre)
	case 2:
		w.quantity(p, "P2048", preferred, amount, unit)
		w.quantity(p, "P2048", outranked, 50, centimetre)
	case 3:
		w.claim(p, "P2048", normal, w.unknown())
	}
}

func (w *wiki) netWorth(p rdf.Term, home int) {
	const shellsPerCrown = 1000
	crowns := w.logNormal(2e5, 0.6)
	if home == richest {
		crowns *= 5
	}
	switch w.weighted(60, 15, 25) {
	case 0:
		w.quantity(p, "P2218", normal, math.Round(crowns), crown)
	case 1:
		w.quantity(p, "P2218", normal, math.Round(crowns*shellsPerCrown), shell)
	}
}

func (w *wiki) links(p rdf.Term, number int) {
	if w.chance(0.8) {
		w.claim(p, "P214", normal, plain(strconv.Itoa(7*number)))
	}
	if w.chance(0.5) {
		w.claim(p, "P18", normal, rdf.NewIRI(fmt.Sprintf("http://media.example/wiki/Special:FilePath/Portrait%%20%d.jpg", number)))
	}
	if w.chance(0.3) {
		w.claim(p, "P856", normal, rdf.NewIRI(fmt.Sprintf("http://person%d.example/", number)))
	}
}
