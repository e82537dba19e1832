package spade_test

import (
	"fmt"
	"io"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/testbed/inmemory"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

type row = inmemory.Row

const (
	ns   = inmemory.Namespace
	sosa = "http://www.w3.org/ns/sosa/"
)

var (
	itoa   = strconv.Itoa
	member = inmemory.Member
)

func word(i int) string { return "K" + string(rune('a'+i/26%26)) + string(rune('a'+i%26)) }

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// triplesOf spells a built graph as N-Triples.
func triplesOf(t *testing.T, b *inmemory.Builder) io.Reader {
	t.Helper()
	g, out := b.Graph(), new(strings.Builder)
	term := func(n graph.Node) rdf.Term {
		terms, err := g.Terms([]graph.Node{n})
		check(t, err)
		return terms[0]
	}
	for _, property := range g.Properties() {
		edges, err := g.Edges(property)
		check(t, err)
		for i, subject := range edges.Subjects {
			triple := graph.Triple{Subject: term(subject), Property: property}
			if node, ok := edges.Objects[i].Node(); ok {
				triple.Object = term(node)
			} else {
				triple.Object = edges.Literals[edges.Objects[i].Literal()]
			}
			fmt.Fprintln(out, triple)
		}
	}
	return strings.NewReader(out.String())
}

// ledger is a music shop's lines of invoices. One artist sells half of all.
func ledger() *inmemory.Builder {
	b := new(inmemory.Builder).Table("Artist", 21, func(i int) row { return row{"label": "Artist " + word(i)} })
	b.Table("Album", 50, func(i int) row { return row{"label": "Album " + word(i), "artist": member("Artist", max(0, i-29))} })
	b.Table("Track", 200, func(i int) row { return row{"label": word(i), "album": member("Album", i/4)} })
	b.Table("Invoice", 100, func(i int) row {
		return row{"date": fmt.Sprintf("%d-%02d-15", 2020+i/25, 1+i%25%12), "country": []string{"Peru", "Peru", "Chad", "Fiji"}[i%4]}
	})
	return b.Table("Line", 400, func(i int) row {
		return row{"invoice": member("Invoice", i/4), "track": member("Track", i%200), "unitPrice": []string{"0.99", "0.99", "1.99"}[i%3], "quantity": itoa(1 + i%7)}
	})
}

// census is a data cube that declares nothing. Town 0 is the sum of the six others,
// and sex 0 that of the two others. Town 1 alone shrinks.
func census() *inmemory.Builder {
	return inmemory.Towns("Town").Table("Record", 7*3*10, func(i int) row {
		town, sex, year := i%7, i/7%3, i/21
		return row{"town": member("Town", town), "sex": []string{"both", "men", "women"}[sex], "year": itoa(2010 + year), "population": itoa(inmemory.Residents(town, sex, year))}
	})
}

// provinces is a data cube of six towns and the two provinces above them, with no total.
func provinces() *inmemory.Builder {
	const broader = "http://www.w3.org/2004/02/skos/core#broader"
	b := new(inmemory.Builder).Table("Town", 8, func(i int) row {
		if i >= 6 {
			return row{"label": "Province " + word(i)}
		}
		return row{"label": word(i), broader: member("Town", 6+i/3)}
	})
	return b.Table("Record", 8*10, func(i int) row {
		size, year := []int{1, 2, 3, 4, 5, 6, 1 + 2 + 3, 4 + 5 + 6}[i%8], i/8
		return row{"town": member("Town", i%8), "year": itoa(2010 + year), "population": itoa(size * (1000 + 100*year))}
	})
}

// songs grow longer, but for two early ones whose length is in milliseconds.
func songs() *inmemory.Builder {
	return new(inmemory.Builder).Table("Song", 360, func(i int) row {
		length := 176 + 20*(i/90) + i%9
		if i%9 == 4 && i < 18 {
			length *= 1000
		}
		return row{"year": itoa(2010 + i/90), "length": itoa(length)}
	})
}

// goals have 150 scorers, most of whom tie. Ada has scored most, and Bruno cost most.
func goals() *inmemory.Builder {
	b := new(inmemory.Builder).Table("Player", 150, func(i int) row {
		if i < 3 {
			return row{"label": []string{"Ada", "Bruno", "Carla"}[i], "fee": []string{"6000", "9000", "5000"}[i]}
		}
		return row{"label": word(i), "fee": itoa(100 + 7*i)}
	})
	return b.Table("Goal", 400, func(i int) row {
		scorer := 3 + i%147
		if i < 90 {
			scorer = []int{0, 0, 0, 1, 1, 2}[i%6]
		}
		return row{"scorer": member("Player", scorer), "half": []string{"first", "second"}[i/6%2]}
	})
}

// people come from a city and from a country by one property, and have their trade in
// two languages. Smiths were born long before the others.
func people() *inmemory.Builder {
	r := rand.New(rand.NewPCG(1, 1))
	b := new(inmemory.Builder).Table("City", 40, func(i int) row { return row{"label": "City " + word(i)} })
	b.Table("Country", 4, func(i int) row { return row{"label": "Country " + word(i)} })
	return b.Table("Person", 400, func(i int) row {
		city := max(0, i/5-40)
		return row{
			"label": word(i), "origin": member("City", city) + "|" + member("Country", city/10),
			"trade":     []string{"smith@en|Schmied@de", "baker@en|Bäcker@de", "pilot@en|Flieger@de"}[i%3],
			"birthDate": fmt.Sprintf("%d-05-%02d", []int{1820, 1900, 1950}[i%3]+r.IntN(40), 1+i%28),
			"income":    itoa([]int{900, 2000, 7000}[i%3] + r.IntN(500)),
		}
	})
}

// sensors measure two things in three rooms, with a result node for each reading.
func sensors() *inmemory.Builder {
	r, b := rand.New(rand.NewPCG(1, 1)), new(inmemory.Builder)
	b.Add("", "temperature", row{"label": "Temperature"})
	b.Add("", "humidity", row{"label": "Humidity"})
	b.Table("Sensor", 3, func(i int) row { return row{"label": []string{"Attic", "Cellar", "Hall"}[i]} })
	return b.Table(sosa+"Observation", 15*4*6, func(i int) row {
		sensor, humidity, hour := i%3, i/3%2, i/6*6
		value := []float64{24, 12, 19}[sensor] + r.Float64()
		if humidity == 1 {
			value = 40 + float64(hour/12) + r.Float64()
		}
		result := fmt.Sprint("result/", i)
		b.Add("", result, row{"http://qudt.org/schema/qudt/numericValue": inmemory.Decimal(value), "http://qudt.org/schema/qudt/unit": []string{"°C", "%"}[humidity]})
		return row{
			sosa + "madeBySensor": member("Sensor", sensor), sosa + "observedProperty": []string{":temperature", ":humidity"}[humidity],
			sosa + "resultTime": fmt.Sprintf("2024-03-%02dT%02d:00:00", 1+hour/24, hour%24), sosa + "hasResult": ":" + result,
		}
	})
}

// library has shelves that point to their books, and no link back. Atlases are heavy.
func library() *inmemory.Builder {
	r := rand.New(rand.NewPCG(1, 1))
	b := new(inmemory.Builder).Table("Book", 300, func(i int) row {
		return row{"label": word(i), "weight": itoa([]int{2000, 300, 500, 400}[i%4] + r.IntN(200)), "cover": []string{"cloth", "paper"}[r.IntN(2)]}
	})
	for shelf, name := range []string{"Atlases", "Novels", "Essays", "Plays"} {
		b.Add("Shelf", name, row{"label": name})
		for book := shelf; book < 300; book += 4 {
			b.Add("", name, row{"holds": member("Book", book)})
		}
	}
	return b
}

// flights go to a city that has two IRIs. Some flights have both. Their meals are
// written in several ways.
func flights() *inmemory.Builder {
	b := new(inmemory.Builder).Table("City", 4, func(i int) row { return row{"label": []string{"Oslo", "Oslo", "Rome", "Bern"}[i]} })
	b.Add("", member("City", 1)[1:], row{vocab.OWL + "sameAs": member("City", 0)})
	for i := 0; i < 100; i += 10 {
		b.Add("", member("Flight", i)[1:], row{"to": member("City", 1)})
	}
	return b.Table("Flight", 300, func(i int) row {
		return row{
			"to": member("City", []int{0, 0, 0, 1, 1, 1, 2, 2, 2, 3}[i%10]), "seats": itoa(100 + i%7),
			"meal": []string{"Pasta", "pasta", "Pasta@en", "Curry", "Curry", "Pasta", "Salad"}[i%7],
		}
	})
}
