package gen

import (
	"cmp"
	"crypto/md5"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// TrialNamespace begins every IRI of a [Trial]'s graphs.
const TrialNamespace = "http://trial.example/"

// A Trial makes graphs of workers whose truth is known, to judge a ranking by.
type Trial struct {
	Seed uint64
	// Facts is the number of workers; 3,000 if zero.
	Facts int
	// Opaque gives properties meaningless names, so that only their values and
	// the standard vocabularies tell what they are.
	Opaque bool
	// Unit multiplies every salary; 1 if zero. Nothing else changes with it.
	Unit float64
}

func (t Trial) property(name string) string {
	if t.Opaque {
		sum := md5.Sum([]byte(name))
		name = fmt.Sprintf("p%x", sum[:3])
	}
	return TrialNamespace + name
}

// path returns the ID of the attribute that follows the named properties.
func (t Trial) path(names ...string) string {
	steps := make([]string, len(names))
	for i, name := range names {
		steps[i] = rdf.Ref(t.property(name))
	}
	return strings.Join(steps, "/")
}

// Planted returns a graph with six effects among decoys. Each effect has
// attributes of its own, and a size that is drawn for each seed: a measure
// moves by 1 to 2 standard deviations between its extreme groups. All else is
// independent, or related only in a way that no reader wants to be told.
func (t Trial) Planted() (Graph, Truth) {
	return generate(t.Seed, func(m *maker) {
		p := newPlanter(t, m)
		for n := range cmp.Or(t.Facts, 3000) {
			worker := p.worker(n)
			p.effects(worker)
			p.falseAmounts(worker, n)
			p.tautologies(worker, n)
		}
	}), t.truth()
}

type planter struct {
	*maker
	Trial
	departments, employers, skills, cities, countries []rdf.Term

	size   [5]float64 // of each effect on a measure, in standard deviations
	pull   float64    // the share of workers whose degree decides their transport
	lifted struct{ department, sector int }
}

const (
	sectors, citiesPerCountry = 5, 4
	// kept is the share of values that are stated.
	kept = 0.9
)

func newPlanter(t Trial, m *maker) *planter {
	p := &planter{maker: m, Trial: t, pull: m.between(0.3, 0.5)}
	for i := range p.size {
		p.size[i] = m.between(1, 2)
	}
	p.departments = m.categories(TrialNamespace+"Department", numbered("Department", 6)...)
	p.lifted.department, p.lifted.sector = m.IntN(len(p.departments)), m.IntN(sectors)
	p.skills = m.categories(TrialNamespace+"Skill", numbered("Skill", 15)...)
	p.employers = m.categories(TrialNamespace+"Employer", numbered("Employer", 400)...)
	for i, employer := range p.employers {
		p.set(employer, "sector", category("Sector", i%sectors))
		p.set(employer, "revenue", integer(m.logNormal(1e6, 1)))
	}
	p.countries = m.categories(TrialNamespace+"Country", numbered("Country", 6)...)
	for _, country := range p.countries {
		p.set(country, "population", integer(m.logNormal(2e7, 1)))
		p.set(country, "income", integer(m.logNormal(3e4, 0.5)))
	}
	p.cities = m.categories(TrialNamespace+"City", numbered("City", citiesPerCountry*len(p.countries))...)
	for i, city := range p.cities {
		p.set(city, "country", p.countries[i/citiesPerCountry])
	}
	return p
}

func category(word string, i int) rdf.Term { return plain(word + " " + string(rune('A'+i))) }

func (p *planter) set(subject rdf.Term, name string, values ...rdf.Term) {
	p.state(subject, p.property(name), values...)
}

func (p *planter) mostly(subject rdf.Term, name string, values ...rdf.Term) {
	p.often(kept, subject, p.property(name), values...)
}

// worker makes a fact that two more classes show again, wholly or in part.
func (p *planter) worker(n int) rdf.Term {
	w := p.named(TrialNamespace+"worker/"+strconv.Itoa(n+1), TrialNamespace+"Worker", "Worker "+strconv.Itoa(n+1))
	p.state(w, vocab.Type, rdf.NewIRI(TrialNamespace+"Agent"))
	p.often(0.8, w, vocab.Type, rdf.NewIRI(TrialNamespace+"Resident"))
	return w
}

// shifted draws a standard normal, moved by a share of an effect's size.
func (p *planter) shifted(effect int, share float64) float64 {
	return p.normal(share*p.size[effect], 1)
}

func indicator(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

func (p *planter) effects(w rdf.Term) {
	department := p.skewed(len(p.departments))
	if p.chance(kept) {
		p.set(w, "department", p.departments[department])
		p.set(w, "departmentName", plain("Department "+strconv.Itoa(department+1)))
	}
	salary := math.Round(4e4 * math.Exp(0.3*p.shifted(0, indicator(department == p.lifted.department))))
	p.mostly(w, "salary", integer(salary*cmp.Or(p.Unit, 1)))

	employer := p.IntN(len(p.employers))
	p.mostly(w, "employer", p.employers[employer])
	if second := p.IntN(len(p.employers)); second != employer && p.chance(0.1) {
		p.set(w, "employer", p.employers[second])
	}
	p.mostly(w, "bonus", decimal(2000*math.Exp(0.5*p.shifted(1, indicator(employer%sectors == p.lifted.sector))), 2))

	skills := p.skewed(4)
	p.mostly(w, "skill", p.several(1+skills, p.skills)...)
	p.mostly(w, "rating", decimal(50+8*p.shifted(2, float64(skills)/3), 1))

	decade := p.IntN(6)
	p.mostly(w, "born", p.day(1940+10*decade+p.IntN(10)))
	p.mostly(w, "savings", integer(1e4*math.Exp(0.8*p.shifted(3, float64(5-decade)/5))))

	// Each shift suits one site, so neither has an effect alone.
	shift, site := p.IntN(3), p.IntN(3)
	p.mostly(w, "shift", category("Shift", shift))
	p.mostly(w, "site", category("Site", site))
	p.mostly(w, "output", decimal(100+12*p.shifted(4, indicator(shift == site)), 1))

	degree, transport := p.skewed(4), p.skewed(5)
	if p.chance(p.pull) {
		transport = 4 - degree
	}
	p.mostly(w, "degree", category("Degree", degree))
	p.mostly(w, "transport", category("Transport", transport))
}

// falseAmounts states numbers whose aggregates vary widely and mean nothing.
func (p *planter) falseAmounts(w rdf.Term, n int) {
	if n == 0 {
		p.set(w, "expenses", decimal(1e9, 2))
	} else {
		p.mostly(w, "expenses", decimal(p.logNormal(300, 0.4), 2))
	}
	if n >= 1 && n <= 3 {
		p.set(w, "club", category("Club", 5))
		p.set(w, "steps", integer(p.normal(4e4, 1000)))
	} else {
		p.mostly(w, "club", category("Club", p.IntN(5)))
		p.mostly(w, "steps", integer(p.logNormal(7000, 0.25)))
	}
	p.mostly(w, "storage", integer(p.logNormal(1e12, 0.6)))

	// Each office hands out badges from a block of its own.
	office := p.IntN(5)
	p.mostly(w, "office", category("Office", office))
	p.set(w, "badgeNumber", rdf.NewInteger(int64(1_000_000*(office+1)+n)))
	district := p.IntN(6)
	p.mostly(w, "district", category("District", district))
	p.mostly(w, "postcode", plain(fmt.Sprintf("%05d", 4000+15000*district+10*p.IntN(4))))
	joined := 1980 + p.IntN(38)
	p.mostly(w, "joinYear", rdf.NewInteger(int64(joined)))
	p.mostly(w, "promoted", p.day(joined+1+p.IntN(5)))
}

// tautologies states relations that are strong and tell nothing.
func (p *planter) tautologies(w rdf.Term, n int) {
	city := p.skewed(len(p.cities))
	p.mostly(w, "city", p.cities[city])
	p.mostly(w, "country", p.countries[city/citiesPerCountry])

	// Each team keeps its records in its own way.
	team := p.IntN(4)
	p.mostly(w, "team", category("Team", team))
	for i := range 1 + team + p.IntN(2) {
		p.state(w, vocab.SKOS+"altLabel", english(fmt.Sprintf("Alias %d of worker %d", i+1, n+1)))
	}
	p.state(w, vocab.DCTerms+"modified", p.day(2015+2*team+p.IntN(3)))
}

// Independent returns a graph in which no attribute depends on another, though
// they are skewed, heavy-tailed, ragged, multi-valued and reached by paths.
// Whatever relates two of them is a decoy of chance.
func (t Trial) Independent() (Graph, Truth) {
	return generate(t.Seed, func(m *maker) {
		p := &planter{maker: m, Trial: t}
		skills := m.categories(TrialNamespace+"Skill", numbered("Skill", 15)...)
		employers := m.categories(TrialNamespace+"Employer", numbered("Employer", 200)...)
		for _, employer := range employers {
			p.mostly(employer, "sector", category("Sector", m.skewed(sectors)))
			p.mostly(employer, "owner", category("Owner", m.skewed(3)))
			p.mostly(employer, "revenue", integer(m.logNormal(1e6, 1)))
		}
		for n := range cmp.Or(t.Facts, 3000) {
			w := p.named(TrialNamespace+"worker/"+strconv.Itoa(n+1), TrialNamespace+"Worker", "Worker "+strconv.Itoa(n+1))
			p.mostly(w, "shift", category("Shift", m.IntN(2)))
			p.mostly(w, "degree", category("Degree", m.skewed(4)))
			p.mostly(w, "club", category("Club", m.weighted(900, 60, 30, 8, 2)))
			p.mostly(w, "office", category("Office", m.skewed(20)))
			p.often(0.3, w, p.property("transport"), category("Transport", m.skewed(5)))
			p.mostly(w, "skill", m.several(1+m.skewed(4), skills)...)
			p.mostly(w, "employer", employers[m.skewed(len(employers))])
			p.mostly(w, "born", m.day(1940+m.IntN(60)))
			p.mostly(w, "salary", integer(math.Round(m.logNormal(4e4, 0.5))*cmp.Or(t.Unit, 1)))
			p.mostly(w, "rating", decimal(m.normal(50, 8), 1))
			p.mostly(w, "savings", integer(1000/math.Pow(1-m.Float64(), 1/1.1))) // Pareto, with no variance
			p.mostly(w, "children", integer(float64(m.weighted(4, 3, 3, 1, 0.3))))
			p.often(0.3, w, p.property("bonus"), decimal(m.between(0, 5000), 2))
		}
	}), Truth{}
}
