package model_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/model"
	"github.com/spade/spade/internal/testbed/inmemory"
)

type row = inmemory.Row

var (
	itoa   = strconv.Itoa
	member = inmemory.Member
)

const ns = inmemory.Namespace

func word(i int) string { return "N" + string(rune('a'+i/26%26)) + string(rune('a'+i%26)) }

// sentences returns all that the top ten say, a line each.
func sentences(g *inmemory.Graph) string {
	var lines []string
	for _, f := range g.Top() {
		lines = append(lines, f.Sentence)
	}
	return strings.Join(lines, "\n")
}

// says checks that the top ten have each of the wanted texts, and none that begins with a minus.
func says(t *testing.T, g *inmemory.Graph, wanted ...string) {
	t.Helper()
	got := sentences(g)
	for _, want := range wanted {
		if text, unwanted := strings.CutPrefix(want, "-"); strings.Contains(got, text) == unwanted {
			t.Errorf("want %q of:\n%s", want, got)
		}
	}
}

func concludes(t *testing.T, g *inmemory.Graph, wanted ...string) {
	t.Helper()
	var lines []string
	for _, s := range g.Model().Sets {
		for _, c := range s.Conclusions {
			if lines = append(lines, c.About+": "+c.Says); c.Evidence == "" {
				t.Errorf("%v has no evidence", c)
			}
		}
	}
	for _, want := range wanted {
		if !slices.ContainsFunc(lines, func(line string) bool { return strings.HasPrefix(line, want) }) {
			t.Errorf("want %q among:\n%s", want, strings.Join(lines, "\n"))
		}
	}
}

// shop is a ledger as a relational database exports it, with its edit log.
func shop() *inmemory.Builder {
	r := rand.New(rand.NewPCG(1, 1))
	b := new(inmemory.Builder).Table("Genre", 20, func(i int) row { return row{"label": "Genre " + word(i)} })
	b.Table("Track", 200, func(i int) row {
		return row{"label": word(i), "genre": member("Genre", max(0, i/5-20)), "genreId": itoa(max(0, i/5-20))}
	})
	b.Table("List", 30, func(i int) row { return row{"label": "List " + word(i)} })
	b.Table("Entry", 3000, func(int) row {
		return row{"list": member("List", r.IntN(1+r.IntN(30))), "track": member("Track", r.IntN(200))}
	})
	b.Table("Invoice", 100, func(i int) row {
		return row{"date": fmt.Sprintf("%d-%02d-15", 2020+i/25, 1+i%25%12), "total": itoa(4 * (2 + i%5)), "country": []string{"Peru", "Peru", "Chad", "Fiji"}[i%4]}
	})
	b.Table("Line", 400, func(i int) row {
		return row{"invoice": member("Invoice", i/4), "track": member("Track", i%200), "unitPrice": "0.5", "quantity": itoa(4 + 2*(i/4%5))}
	})
	return b.Table("Revision", 5000, func(int) row {
		return row{"editor": word(r.IntN(1 + r.IntN(9))), "saved": fmt.Sprintf("%d-03-01", 2010+r.IntN(1+r.IntN(9)))}
	})
}

func TestLedger(t *testing.T) {
	g := inmemory.Read(t, shop().Graph(), nil)
	concludes(t, g, "Line: events", "Track: things", "Entry: links", "Revision: bookkeeping", "genre id: the key of the link", "total: a flow")
	says(t, g, "Invoices with country “Peru” account for 50% of the total: 800 of 1,600", "track genre “Genre Naa” account for 51% of the total value", "-revision", "-entries", "-invoice total")

	g.Options.Ignore = []string{ns + "Invoice"}
	says(t, g, "-Invoices")
}

func TestBookkeepingIsTheSubjectWhereThereIsNothingElse(t *testing.T) {
	says(t, inmemory.Read(t, new(inmemory.Builder).Table("Revision", 300, func(i int) row { return row{"editor": word(max(0, i/20-7))} }).Graph(), nil), "160 of the 300 revisions")
}

// census declares nothing, and is in a language whose words the model does not know.
// Town 0 is the sum of the six others, and sex 0 that of the two others.
func census(value func(town, sex, year int) string) *inmemory.Builder {
	return inmemory.Towns("Kunta").Table("Rivi", 7*3*5, func(i int) row {
		town, sex, year := i%7, i/7%3, i/21
		return row{"kunta": member("Kunta", town), "sukupuoli": []string{"yhteensä", "miehet", "naiset"}[sex], "vuosi": itoa(2015 + year), "asukkaat": value(town, sex, year)}
	})
}

func TestCube_TotalsAreFoundByTheirSums(t *testing.T) {
	g := inmemory.Read(t, census(func(town, sex, year int) string { return itoa(inmemory.Residents(town, sex, year)) }).Graph(), nil)
	concludes(t, g, "Rivi: observations", "kunta: “Maa” is the total", "sukupuoli: “yhteensä” is the total", "asukkaat: a stock")
	says(t, g,
		"rose from 63,000 in 2015 to 70,600 in 2019", "Vaala accounts for 28% of the asukkaat across the 6 kuntas in 2019: 19,600 of 70,600",
		"“Aho” fell by 13%, from 3,000 in 2015 to 2,600 in 2019", "-Maa accounts", "-Maa has", "-“yhteensä” accounts", "-number of rivis",
	)
}

func TestCube_ARateIsNeverSummed(t *testing.T) {
	rate := func(town, sex, year int) string {
		return inmemory.Decimal([]float64{7.5, 5.1, 6.2, 7.3, 8.4, 9.2, 9.9}[town] + []float64{0, -1.1, 1.1}[sex] + 0.5*float64(year))
	}
	g := inmemory.Read(t, census(rate).Graph(), nil)
	concludes(t, g, "asukkaat: a rate")
	says(t, g, "-accounts for", "-total")

	// No sum shows the totals of a rate, but the user can name them.
	g.Options.Totals = map[string][]string{ns + "kunta": {"Maa"}, ns + "sukupuoli": {"yhteensä"}}
	says(t, g, "rose from 7.5 in 2015 to 9.5 in 2019", "Vaala has the highest asukkaat of any kunta in 2019: 11.9")
}

func TestCube_ABreakAndItsBounds(t *testing.T) {
	const qb = "http://purl.org/linked-data/cube#"
	b := new(inmemory.Builder)
	b.Add(qb+"DataSet", "life", row{"label": "Life expectancy by interval"})
	g := inmemory.Read(t, b.Table(qb+"Observation", 36, func(i int) row {
		value := 70.5 + 0.25*float64(i/3) + float64(i%3-1)
		if i/3 >= 10 {
			value -= 8.25
		}
		return row{qb + "dataSet": ":life", "year": itoa(2000 + i/3), "interval": []string{"lower bound", "central", "upper bound"}[i%3], "value": inmemory.Decimal(value)}
	}).Graph(), nil)
	says(t, g, "The life expectancy rose from 70.5 in 2000 to 72.8 in 2009, then fell to 64.8 in 2010, by far its largest step", "-bound")
}

func TestSeriesAreNeverPooled(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	offers := func(rate float64, currencies ...string) *inmemory.Builder {
		return new(inmemory.Builder).Table("Offer", 300, func(i int) row {
			return row{"shop": word(i % 3), "in": currencies[i%3], "price": inmemory.Decimal([]float64{rate, 1, 1}[i%3] * (15 + 10*r.Float64()))}
		})
	}
	g := inmemory.Read(t, offers(150, "JPY", "EUR", "EUR").Graph(), nil)
	concludes(t, g, "in: a series key")
	says(t, g, "-average price")

	coins := offers(7, "shells", "beads", "beads").Graph()
	says(t, inmemory.Read(t, coins, nil), "average price")
	says(t, inmemory.Read(t, coins, map[string]attribute.Correction{ns + "in": {Role: "series"}}), "-average price")
}

func TestSensors(t *testing.T) {
	const sosa = "http://www.w3.org/ns/sosa/"
	r, b := rand.New(rand.NewPCG(1, 1)), new(inmemory.Builder)
	b.Add("", "temperature", row{"label": "Temperature"})
	b.Add("", "humidity", row{"label": "Humidity"})
	b.Table("Sensor", 3, func(i int) row { return row{"label": []string{"Attic", "Cellar", "Hall"}[i]} })
	b.Table(sosa+"Observation", 20*24*6, func(i int) row {
		sensor, humidity, hour := i%3, i/3%2, i/6
		value := []float64{24, 12, 19}[sensor] + r.Float64()
		if humidity == 1 {
			value = 40 + float64(hour/24) + r.Float64()
		}
		result := fmt.Sprint("result/", i)
		b.Add("", result, row{"http://qudt.org/schema/qudt/numericValue": inmemory.Decimal(value), "http://qudt.org/schema/qudt/unit": []string{"°C", "%"}[humidity]})
		return row{
			sosa + "madeBySensor": member("Sensor", sensor), sosa + "observedProperty": []string{":temperature", ":humidity"}[humidity],
			sosa + "resultTime": fmt.Sprintf("2024-03-%02dT%02d:00:00", 1+hour/24, hour%24), sosa + "hasResult": ":" + result,
		}
	})
	says(t, inmemory.Read(t, b.Graph(), nil), "Sensor “Attic” has the highest average temperature: 24.5 °C, against", "The average humidity rose from 40.5% on 1 March 2024 to 59.5% on 20 March 2024", "-observations", "-total")
}

func TestSeriesThatTakeTurnsAreToldApart(t *testing.T) {
	b := new(inmemory.Builder).Table("Games", 12, func(i int) row { return row{"year": itoa(1992 + 2*i), "season": []string{"summer", "winter"}[i%2]} })
	for games := range 12 {
		for i := range []int{100 + 20*games, 30}[games%2] {
			b.Add("Medal", fmt.Sprint("medal/", games, "-", i), row{"games": member("Games", games), "colour": word(i % 3)})
		}
	}
	says(t, inmemory.Read(t, b.Graph(), nil), "rose from 100 in 1992 to 300 in 2012, counting only medals with games season “summer”", "-fell")
}

func TestValues(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	t.Run("one text in two languages", func(t *testing.T) {
		g := inmemory.Read(t, new(inmemory.Builder).Table("Item", 300, func(i int) row {
			return row{"material": []string{"wood@en|Holz@de", "glass@en|Glas@de", "iron@en|Eisen@de"}[i%3], "weight": inmemory.Decimal(float64(1+4*(i%3)) + r.Float64())}
		}).Graph(), nil)
		if says(t, g, "“iron”", "-Eisen"); len(g.Top()[0].Groups) != 3 {
			t.Errorf("got %v, want three groups", g.Top()[0].Groups)
		}
	})
	t.Run("cities among countries", func(t *testing.T) {
		b := new(inmemory.Builder).Table("City", 40, func(i int) row { return row{"label": "City " + word(i)} })
		b.Table("Country", 4, func(i int) row { return row{"label": "Country " + word(i)} })
		g := inmemory.Read(t, b.Table("Person", 400, func(i int) row {
			city := max(0, i/5-40)
			return row{"origin": member("City", city) + "|" + member("Country", city/10)}
		}).Graph(), nil)
		concludes(t, g, "origin: things of several kinds")
		for _, f := range g.Top() {
			if first := f.Groups[0].Labels[0]; first[:4] != f.Groups[1].Labels[0][:4] {
				t.Errorf("ranked together: %s", f.Sentence)
			}
		}
	})
	t.Run("metres among centimetres", func(t *testing.T) {
		g := inmemory.Read(t, new(inmemory.Builder).Table("Person", 300, func(i int) row {
			return row{"label": word(i), "team": word(max(0, i/30-5)), "height": inmemory.Decimal((1.6 + 0.3*r.Float64()) * []float64{1, 100}[i%2])}
		}).Graph(), nil)
		concludes(t, g, "height: in more than one unit")
		says(t, g, "team", "-height")
	})
	t.Run("a unit in a label, and a name that only sounds clerical", func(t *testing.T) {
		says(t, inmemory.Read(t, new(inmemory.Builder).Table("Farm", 300, func(i int) row {
			return row{"crop": []string{"rice", "rye", "oats"}[i%3], "areaHarvestedInHectares": itoa(100*(1+i%3) + i/3%5 - 2)}
		}).Graph(), nil), "highest average area harvested: 300 hectares")
	})
	t.Run("the two sides of a match", func(t *testing.T) {
		b := new(inmemory.Builder).Table("Team", 20, func(i int) row { return row{"label": word(i)} })
		g := inmemory.Read(t, b.Table("Match", 600, func(int) row {
			first := r.IntN(1 + r.IntN(20))
			second := r.IntN(1 + r.IntN(20))
			if second == first {
				second = (first + 1) % 20
			}
			return row{"leftTeam": member("Team", first), "rightTeam": member("Team", second), "city": "City " + word(r.IntN(1+r.IntN(1+r.IntN(30))))}
		}).Graph(), nil)
		concludes(t, g, "“left team” and “right team”: a family")
		if top := g.Top(); !strings.Contains(top[0].Sentence, "City") {
			t.Errorf("the first finding is %s", top[0].Sentence)
		}
	})
}

func TestAbout(t *testing.T) {
	m := inmemory.Read(t, shop().Graph(), nil).Model()
	if about := strings.Join(m.About(), " "); !strings.Contains(about, "100 invoices") || strings.Contains(about, "revisions") {
		t.Errorf("got %q, want the invoices and not the log", about)
	}
	if last := m.Sets[len(m.Sets)-1]; m.Sets[0].Centrality != 1 || last.Kind != model.Bookkeeping && last.Centrality > 0 {
		t.Errorf("the sets run from %v to %v", m.Sets[0].Name, last.Name)
	}
}
