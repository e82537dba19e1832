package gen

import (
	"crypto/md5"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"time"

	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/internal/wikibase"
	"github.com/spade/spade/rdf"
)

// FilmClass is the class of most works of [Films].
const FilmClass = WikibaseBase + "entity/Q11424"

// Films is a Wikibase of so many fictional works, with half as many people and
// the places, companies and genres that they refer to. One work in twenty is a
// series, and the rest are films. Every item has statements, labels in many
// languages, a version and a date of change: about 100 triples for each work.
type Films int

// Graph returns the Wikibase before any edit.
func (f Films) Graph() Graph {
	return f.generate(func(s *filmMaker) {
		s.vocabulary()
		for number, state := range s.items {
			s.revise(number, 0, state)
		}
	})
}

// Edit returns a SPARQL update that draws one item in every so many anew, and
// moves its version. So some works join the films, and some leave them.
func (f Films) Edit(every int) string {
	revision := func(n int) (triples []string) {
		for t := range f.generate(func(s *filmMaker) {
			for number, state := range s.items {
				if number%every == 0 {
					s.revise(number, n, state)
				}
			}
		}) {
			if n > 0 || !strings.HasPrefix(t.Subject.Value, WikibaseBase+"value/") { // other items share those
				triples = append(triples, t.String())
			}
		}
		return triples
	}
	return "DELETE DATA {\n" + strings.Join(revision(0), "\n") + "\n} ;\nINSERT DATA {\n" + strings.Join(revision(1), "\n") + "\n}"
}

// The numbers of the classes, and of the first item of each kind.
const (
	film, series                          = 11424, 5398426
	minute, hour                          = 7727, 25235
	firstGenre, firstLanguage, firstAward = 20_000, 21_000, 22_000
	firstState, firstTrade                = 23_000, 24_000
	firstTown, firstCompany               = 100_000, 500_000
	firstWork                             = 10_000_000

	genres, languages, awards, states, trades = 40, 30, 25, 60, 12
)

var labelLanguages = strings.Fields("de fr es it nl pl pt sv ru uk ja zh ko ar fa tr cs hu fi da nb ca el he hi id ro sr vi th")

// A filmMaker states the items of [Films].
type filmMaker struct {
	wiki
	works, people, towns, companies int
}

func (f Films) generate(build func(*filmMaker)) Graph {
	return generate(1, func(m *maker) {
		n := int(f)
		build(&filmMaker{wiki{maker: m, values: make(map[rdf.Term]bool)}, n, n / 2, n/20 + 1, n/50 + 1})
	})
}

func (s *filmMaker) vocabulary() {
	for _, kind := range []struct{ name, properties string }{
		{"WikibaseItem", "P31 instance of,P279 subclass of,P17 country,P19 place of birth,P21 sex or gender," +
			"P27 country of citizenship,P30 continent,P57 director,P106 occupation,P136 genre,P161 cast member," +
			"P166 award received,P272 production company,P364 original language,P495 country of origin"},
		{"Time", "P569 date of birth,P577 publication date,P585 point in time"},
		{"Quantity", "P2047 duration,P2142 box office"},
		{"ExternalId", "P345 catalogue ID"},
	} {
		for property := range strings.SplitSeq(kind.properties, ",") {
			id, label, _ := strings.Cut(property, " ")
			s.property(id, label, kind.name)
		}
	}
	for _, q := range []struct {
		number int
		label  string
	}{
		{film, "film"}, {series, "series"}, {human, "human"}, {country, "country"},
		{minute, "minute"}, {hour, "hour"}, {crown, "crown"}, {firstGender, "male"}, {firstGender + 1, "female"},
	} {
		s.state(item(q.number), vocab.Label, english(q.label))
	}
}

// items yields the number of each item, and what states its claims.
func (s *filmMaker) items(yield func(int, func(rdf.Term)) bool) {
	for _, kind := range []struct {
		name                    string
		first, count, languages int
		claims                  func(rdf.Term)
	}{
		{"Continent", firstContinent, continents, 30, nil},
		{"Genre", firstGenre, genres, 30, nil},
		{"Language", firstLanguage, languages, 30, nil},
		{"Award", firstAward, awards, 20, nil},
		{"Trade", firstTrade, trades, 30, nil},
		{"Country", firstState, states, 30, s.country},
		{"Town", firstTown, s.towns, 15, s.located},
		{"Studio", firstCompany, s.companies, 5, s.located},
		{"Person", firstPerson, s.people, 6, s.artist},
		{"Film", firstWork, s.works, 8, s.work},
	} {
		for i := range kind.count {
			state := func(q rdf.Term) {
				s.names(q, fmt.Sprint(kind.name, " ", i+1), kind.languages)
				if kind.claims != nil {
					kind.claims(q)
				}
			}
			if s.stopped || !yield(kind.first+i, state) {
				return
			}
		}
	}
}

// revise states one revision of an item, which depends on no other item.
func (s *filmMaker) revise(number, revision int, state func(rdf.Term)) {
	s.Rand, s.serial = rand.New(rand.NewPCG(uint64(number), uint64(revision))), revision<<16
	q := item(number)
	s.state(q, vocab.Schema+"version", rdf.NewInteger(int64(revision*1e9+number)))
	s.state(q, vocab.Schema+"dateModified", instant(time.Date(2020+revision, 1, 1, 0, 0, number, 0, time.UTC)))
	s.state(q, wikibase.Ontology+"sitelinks", integer(s.logNormal(3, 1)))
	state(q)
}

func instant(t time.Time) rdf.Term {
	return rdf.NewLiteral(t.Format(time.RFC3339), vocab.XSD+"dateTime")
}

func (s *filmMaker) names(q rdf.Term, name string, others int) {
	if s.serial > 0 {
		name += " (revised)"
	}
	s.state(q, vocab.Label, english(name))
	s.state(q, vocab.Schema+"description", english("a fictional item"), rdf.NewText("un objet fictif", "fr"))
	for _, i := range s.Perm(len(labelLanguages))[:others] {
		s.state(q, vocab.Label, rdf.NewText(name, labelLanguages[i]))
	}
}

// popular draws below n, with a long tail.
func (s *filmMaker) popular(n int) int { return int(float64(n) * math.Pow(s.Float64(), 2.5)) }

// some claims up to n different items of a kind.
func (s *filmMaker) some(q rdf.Term, property string, n, first, count int) {
	drawn := make(map[int]bool)
	for range n {
		if i := s.popular(count); !drawn[i] {
			drawn[i] = true
			s.claim(q, property, normal, item(first+i))
		}
	}
}

// dated claims a day of a year, or one time in four the year alone.
func (s *filmMaker) dated(q rdf.Term, property string, year int) {
	day, precision := 1+s.IntN(365), 11
	if s.chance(0.25) {
		day, precision = 1, 9
	}
	date := instant(time.Date(year, 1, day, 0, 0, 0, 0, time.UTC))
	s.state(s.claim(q, property, normal, date), WikibaseBase+"prop/statement/value/"+property, s.timeNode(date, precision))
}

func (s *filmMaker) timeNode(date rdf.Term, precision int) rdf.Term {
	v := wikibaseIRI(fmt.Sprintf("value/%x", md5.Sum(fmt.Append(nil, date.Value, precision))))
	if !s.values[v] {
		s.values[v] = true
		s.state(v, vocab.Type, rdf.NewIRI(wikibase.Ontology+"TimeValue"))
		s.state(v, wikibase.Ontology+"timeValue", date)
		s.state(v, wikibase.Ontology+"timePrecision", rdf.NewInteger(int64(precision)))
	}
	return v
}

func (s *filmMaker) country(q rdf.Term) {
	s.claim(q, "P31", normal, item(country))
	s.some(q, "P30", 1, firstContinent, continents)
}

func (s *filmMaker) located(q rdf.Term) { s.some(q, "P17", 1, firstState, states) }

func (s *filmMaker) artist(q rdf.Term) {
	s.claim(q, "P31", normal, item(human))
	s.claim(q, "P21", normal, item(firstGender+s.weighted(3, 2)))
	s.some(q, "P27", 1, firstState, states)
	s.some(q, "P106", 1+s.IntN(2), firstTrade, trades)
	s.some(q, "P19", 1, firstTown, s.towns)
	s.dated(q, "P569", 1900+s.IntN(100))
}

// work states a film. Its language follows its country, the third country makes
// long ones, and the fourth genre has had its day.
func (s *filmMaker) work(q rdf.Term) {
	s.claim(q, "P31", normal, item([]int{film, series}[s.weighted(19, 1)]))
	year, home := 2019-s.popular(100), s.popular(states)
	s.dated(q, "P577", year)
	s.claim(q, "P495", normal, item(firstState+home))
	if s.chance(0.8) {
		s.claim(q, "P364", normal, item(firstLanguage+home%languages))
	} else {
		s.some(q, "P364", 1, firstLanguage, languages)
	}
	if year < 1960 && s.chance(0.4) {
		s.claim(q, "P136", normal, item(firstGenre+3))
	} else {
		s.some(q, "P136", 1+s.IntN(3), firstGenre, genres)
	}
	s.some(q, "P57", 1, firstPerson, s.people/5+1)
	s.some(q, "P161", s.IntN(7), firstPerson, s.people)
	s.some(q, "P272", s.IntN(2), firstCompany, s.companies)
	s.claim(q, "P345", normal, plain(fmt.Sprint("tt", s.Uint32())))

	minutes := s.normal(95, 15)
	if home == 2 {
		minutes += 50
	}
	switch s.weighted(80, 1, 19) {
	case 0:
		s.quantity(q, "P2047", normal, math.Round(minutes), minute)
	case 1:
		s.quantity(q, "P2047", normal, math.Round(minutes/6)/10, hour)
	}
	if s.chance(0.15) {
		s.quantity(q, "P2142", normal, 1000*math.Round(s.logNormal(5e3, 1.2)), crown)
	}
	if s.chance(0.12) {
		award, date := s.claim(q, "P166", normal, item(firstAward+s.popular(awards))), instant(time.Date(year+1, 1, 1, 0, 0, 0, 0, time.UTC))
		s.state(award, WikibaseBase+"prop/qualifier/P585", date)
		s.state(award, WikibaseBase+"prop/qualifier/value/P585", s.timeNode(date, 9))
	}
}
