package gen

import (
	"fmt"
	"math"
	"slices"

	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// DemoNamespace begins the classes and properties of the [Demo] graph.
const DemoNamespace = "http://fiction.example/terms/"

const demoResources = "http://fiction.example/"

// Demo returns 3,000 fictional executives and their 1,200 companies, with
// missing and repeated values, a small ontology, and these effects.
//
// Among executives:
//   - net worth is highest in the Jade Republic;
//   - pay follows the industry of the company;
//   - flights rise with the number of companies managed;
//   - the share of women rises with the decade of birth;
//   - the field of study goes with the industry;
//   - founders and heirs hold the largest stakes;
//   - staff approve of a style of leadership only where it suits the workplace;
//   - those described as philanthropists donate more;
//   - those who know a minister win more public contracts.
//
// Among companies:
//   - the older employ more people;
//   - emissions follow the industry;
//   - the kind of owner goes with the country;
//   - the margin falls with the number of markets.
func Demo(seed uint64) Graph {
	return generate(seed, func(m *maker) {
		d := demo{maker: m}
		d.ontology()
		d.surroundings()
		for n := range 1200 {
			d.company(n + 1)
		}
		for n := range 3000 {
			d.executive(n + 1)
		}
	})
}

type demo struct {
	*maker
	countries, industries, fields []rdf.Term
	politicians                   [][]rdf.Term // by office
	companies                     [][]rdf.Term // by industry
}

var (
	demoCountries = []string{
		"Amberland", "Azure Coast", "Coral Isles", "Jade Republic",
		"Olive Plains", "Silver Shores", "Teal Islands", "Violet Highlands",
	}
	demoOffices = []string{"mayor", "senator", "judge", "minister"}
	demoOwners  = []string{"shareholders", "a family", "the state", "its staff"}

	demoIndustries = []struct {
		name, field    string
		pay, emissions float64 // medians, in thousands and in kilotonnes
	}{
		{"Retail", "Marketing", 420, 30},
		{"Software", "Computing", 900, 8},
		{"Banking", "Economics", 1700, 6},
		{"Food", "Agronomy", 380, 60},
		{"Shipping", "Engineering", 520, 190},
		{"Pharmaceuticals", "Medicine", 800, 35},
		{"Mining", "Geology", 650, 420},
	}
)

func demoTerm(name string) string { return DemoNamespace + name }

func (d *demo) ontology() {
	sample := d.named(demoResources+"sample", "http://rdfs.org/ns/void#Dataset", "Fictional executives")
	d.state(sample, vocab.RDFS+"comment", english("Generated data. Every person, company, country and figure is fictional."))
	for _, axiom := range [][3]string{
		{"Founder", vocab.SubClassOf, "Executive"},
		{"Executive", vocab.SubClassOf, "Person"},
		{"Politician", vocab.SubClassOf, "Person"},
		{"manages", vocab.Domain, "Executive"},
		{"manages", vocab.Range, "Company"},
		{"bornCitizenOf", vocab.SubPropertyOf, "nationality"},
	} {
		d.state(rdf.NewIRI(demoTerm(axiom[0])), axiom[1], rdf.NewIRI(demoTerm(axiom[2])))
	}
	for _, label := range [][2]string{
		{"manages", "company"},
		{"netWorth", "net worth (millions)"},
		{"pay", "pay (thousands)"},
		{"stake", "stake (%)"},
		{"approval", "staff approval (%)"},
		{"donations", "donations (thousands)"},
		{"emissions", "emissions (kilotonnes)"},
		{"margin", "profit margin (%)"},
	} {
		d.state(rdf.NewIRI(demoTerm(label[0])), vocab.Label, english(label[1]))
	}
}

func (d *demo) surroundings() {
	d.countries = d.categories(demoTerm("Country"), demoCountries...)
	for _, industry := range demoIndustries {
		d.industries = append(d.industries, d.categories(demoTerm("Industry"), industry.name)...)
		d.fields = append(d.fields, d.categories(demoTerm("Field"), industry.field)...)
	}
	d.companies = make([][]rdf.Term, len(demoIndustries))
	d.politicians = make([][]rdf.Term, len(demoOffices))
	for i, name := range numbered("Politician", 400) {
		politician := d.named(fmt.Sprint(demoResources, "politician/", i+1), demoTerm("Politician"), name)
		office := i % len(demoOffices)
		d.state(politician, demoTerm("office"), plain(demoOffices[office]))
		d.politicians[office] = append(d.politicians[office], politician)
	}
}

func (d *demo) company(n int) {
	c := d.named(fmt.Sprint(demoResources, "company/", n), demoTerm("Company"), fmt.Sprint("Company ", n))
	industry := d.skewed(len(d.industries))
	if n <= len(d.industries) {
		industry = n - 1 // none is without a company
	}
	d.companies[industry] = append(d.companies[industry], c)
	d.state(c, demoTerm("industry"), d.industries[industry])
	d.often(0.8, c, demoTerm("emissions"), decimal(d.logNormal(demoIndustries[industry].emissions, 0.7), 1))

	founded := 1930 + d.IntN(90)
	d.often(0.9, c, demoTerm("founded"), d.day(founded))
	d.often(0.9, c, demoTerm("employees"), integer(5+d.logNormal(200*math.Exp(float64(2020-founded)/35), 0.7)))

	country := d.skewed(len(d.countries))
	owners := []float64{5, 2, 0.5, 0.5}
	switch demoCountries[country] {
	case "Azure Coast":
		owners[slices.Index(demoOwners, "the state")] = 25
	case "Olive Plains":
		owners[slices.Index(demoOwners, "a family")] = 25
	}
	d.often(0.95, c, demoTerm("headquarters"), d.countries[country])
	d.often(0.9, c, demoTerm("owner"), plain(demoOwners[d.weighted(owners...)]))

	markets := 1 + d.weighted(4, 3, 2, 1.5, 1)
	d.state(c, demoTerm("market"), d.several(markets, d.countries)...)
	d.often(0.85, c, demoTerm("margin"), decimal(d.normal(21-3*float64(markets), 4.5), 1))
}

func (d *demo) executive(n int) {
	backgrounds := []struct {
		name, class string
		stake       float64
	}{{"promoted", "Executive", 2}, {"hired", "Executive", 1.2}, {"founder", "Founder", 22}, {"heir", "Executive", 12}}
	background := backgrounds[d.weighted(4, 3, 2, 1)]
	e := d.named(fmt.Sprint(demoResources, "executive/", n), demoTerm(background.class), fmt.Sprint("Executive ", n))
	d.often(0.9, e, demoTerm("background"), plain(background.name))
	d.often(0.8, e, demoTerm("stake"), decimal(min(100, d.logNormal(background.stake, 0.8)), 1))

	born := 1940 + d.IntN(60)
	gender := "man"
	if d.chance(0.02 + 0.6*math.Pow(float64(born-1940)/60, 2)) {
		gender = "woman"
	}
	d.often(0.9, e, demoTerm("birthDate"), d.day(born))
	d.often(0.95, e, demoTerm("gender"), plain(gender))

	d.wealth(e)
	d.career(e)
	d.leadership(e)
	d.publicLife(e)
}

func (d *demo) wealth(e rdf.Term) {
	country, worth := d.skewed(len(d.countries)), 40.0
	if demoCountries[country] == "Jade Republic" {
		worth = 260
	}
	d.often(0.85, e, demoTerm("netWorth"), decimal(d.logNormal(worth, 0.8), 1))
	if second := d.IntN(len(d.countries)); second != country && d.chance(0.12) {
		d.state(e, demoTerm("bornCitizenOf"), d.countries[second])
	}
	d.often(0.95, e, demoTerm("nationality"), d.countries[country])
}

func (d *demo) career(e rdf.Term) {
	industry := d.skewed(len(d.industries))
	companies := min(1+d.weighted(6, 2.5, 1, 0.5), len(d.companies[industry]))
	d.state(e, demoTerm("manages"), d.several(companies, d.companies[industry])...)
	d.often(0.85, e, demoTerm("pay"), integer(d.logNormal(demoIndustries[industry].pay, 0.5)))
	d.often(0.7, e, demoTerm("flightsPerYear"), integer(d.logNormal(22*float64(companies), 0.45)))

	field := d.IntN(len(d.fields))
	if d.chance(0.45) {
		field = industry
	}
	d.often(0.8, e, demoTerm("fieldOfStudy"), d.fields[field])
}

// leadership has no best style and no best workplace, only good matches.
func (d *demo) leadership(e rdf.Term) {
	styles, workplaces := []string{"hands-on", "coaching", "hands-off"}, []string{"office", "hybrid", "remote"}
	style, workplace, approval := d.IntN(len(styles)), d.IntN(len(workplaces)), 55.0
	if style == workplace {
		approval = 76
	}
	d.often(0.9, e, demoTerm("leadershipStyle"), plain(styles[style]))
	d.often(0.9, e, demoTerm("workplace"), plain(workplaces[workplace]))
	d.often(0.9, e, demoTerm("approval"), integer(min(100, max(0, d.normal(approval, 9)))))
}

func (d *demo) publicLife(e rdf.Term) {
	contracts := 3.0
	if d.chance(0.6) {
		office := d.weighted(4, 3, 1, 2)
		d.state(e, demoTerm("politicalConnection"), d.several(1+d.weighted(4, 1), d.politicians[office])...)
		if demoOffices[office] == "minister" {
			contracts = 14
		}
	}
	d.often(0.9, e, demoTerm("publicContracts"), integer(d.logNormal(contracts, 0.6)))

	pastimes := []string{"philanthropist", "sailor", "collector", "pilot", "novelist", "gardener"}
	pastime, donations := pick(d.maker, pastimes), 25.0
	if pastime == pastimes[0] {
		donations = 220
	}
	description := fmt.Sprintf("A fictional executive and %s, with %d years on the board and %d in the news.", pastime, 2+d.IntN(30), 2+d.IntN(20))
	d.often(0.85, e, vocab.DCTerms+"description", english(description))
	d.often(0.8, e, demoTerm("donations"), integer(d.logNormal(donations, 0.8)))
}
