package model_test

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/spade/spade/internal/model"
	"github.com/spade/spade/internal/testbed/inmemory"
)

const qb = "http://purl.org/linked-data/cube#"

// budget has a data set for each year, and few of the combinations of its keys.
func budget() *inmemory.Builder {
	b := new(inmemory.Builder)
	for year := range 4 {
		b.Add(qb+"DataSet", "budget"+itoa(year), row{"label": "Town budget " + itoa(2020+year), "year": itoa(2020 + year)})
	}
	b.Table("Office", 40, func(i int) row { return row{"label": "Office " + word(i)} })
	b.Table("Purpose", 40, func(i int) row { return row{"label": []string{"Health", "All staff", "Purpose " + word(i)}[min(i, 2)]} })
	b.Table("Fund", 40, func(i int) row { return row{"label": "Fund " + word(i)} })
	return b.Table(qb+"Observation", 400, func(i int) row {
		year, line := i/100, i%100
		amount := 1000 + 100*year
		if line%40 == 0 {
			amount *= 20
		}
		return row{
			qb + "dataSet": ":budget" + itoa(year), "amount": itoa(amount),
			"purpose": member("Purpose", line%40), "office": member("Office", line%37), "fund": member("Fund", line/2%40),
		}
	})
}

func TestBudget_ItemsAddUpAcrossYears(t *testing.T) {
	g := inmemory.Read(t, budget().Graph(), nil)
	concludes(t, g, "data set: one series for each", "town budget: items")
	says(t, g, "Health accounts for 38% of the town budget across the 40 purposes in 2023: 78,000 of 204,100",
		"rose from 157,000 in 2020 to 204,100 in 2023", "-average", "-(for ")
}

func TestSensorsOfOneKindAreOneSeries(t *testing.T) {
	const sosa = "http://www.w3.org/ns/sosa/"
	r := rand.New(rand.NewPCG(1, 1))
	rooms, b := []string{"Attic", "Cellar", "Hall"}, new(inmemory.Builder)
	for _, room := range rooms {
		b.Add("Room", room, row{"label": room})
		b.Add("Quality", room+"Damp", row{"label": room + " humidity"})
		b.Add("Quality", room+"Light", row{"label": room + " light"})
	}
	g := inmemory.Read(t, b.Table(sosa+"Observation", 1200, func(i int) row {
		value := 300 + 50*r.Float64()
		if i%2 == 0 {
			value = []float64{40, 70, 45}[i%3] + 5*r.Float64()
		}
		return row{
			sosa + "hasFeatureOfInterest": ":" + rooms[i%3], sosa + "observedProperty": ":" + rooms[i%3] + []string{"Damp", "Light"}[i%2],
			sosa + "resultTime": fmt.Sprintf("2024-03-%02dT%02d:%02d:00", 1+r.IntN(28), r.IntN(24), r.IntN(60)), sosa + "hasSimpleResult": inmemory.Decimal(value),
			"next": member(sosa+"Observation", (i+1)%1200),
		}
	}).Graph(), nil)
	says(t, g, "“Cellar” has the highest average humidity: 72.", "-average light", "-next")
}

func TestRunningTotalsGetNoPercentage(t *testing.T) {
	g := inmemory.Read(t, new(inmemory.Builder).Table(qb+"Observation", 90, func(i int) row {
		return row{"region": word(i % 3), "year": itoa(1990 + i/3), "cases": itoa(1 + []int{1, 3, 6}[i%3]*100*(i/3))}
	}).Graph(), nil)
	says(t, g, "Nac accounts for 60% of the cases", "-%, from", "-, by ")
}

func TestValuesAreReadForWhatTheyAre(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	t.Run("ones and zeros", func(t *testing.T) {
		says(t, inmemory.Read(t, new(inmemory.Builder).Table("Ship", 200, func(i int) row {
			return row{"isArmed": itoa(i % 2), "crew": itoa(20 + 40*(i%2) + r.IntN(30))}
		}).Graph(), nil), "Ships marked “is armed” have an average crew of", "-of 1 ")
	})
	t.Run("two spellings on one fact", func(t *testing.T) {
		b := new(inmemory.Builder)
		for i := range 100 {
			name := word(max(0, i/10-4))
			b.Add("Print", "p"+itoa(i), row{"printer": name + " & Son"})
			b.Add("", "p"+itoa(i), row{"printer": name + " &Son"})
		}
		says(t, inmemory.Read(t, b.Graph(), nil), "is the commonest printer, with 50 of the 100 prints")
	})
	t.Run("years that pile up", func(t *testing.T) {
		g := inmemory.Read(t, new(inmemory.Builder).Table("Portrait", 300, func(i int) row {
			return row{"painter": word(max(0, i%10-5)), "year": itoa([]int{1700, 1700, 1732, 1701 + i%29}[i%4])}
		}).Graph(), nil)
		says(t, g, "commonest painter", "-The number of portraits")
	})
}

func TestBudget_PhasesAreNeverAddedUp(t *testing.T) {
	b := new(inmemory.Builder).Table("Office", 40, func(i int) row { return row{"label": "Office " + word(i)} })
	b.Table("Purpose", 30, func(i int) row { return row{"label": "Purpose " + word(i)} })
	g := inmemory.Read(t, b.Table(qb+"Observation", 180, func(i int) row {
		line, amount := i/3, []int{100, 90, 70}[i%3]
		if line%30 == 0 {
			amount *= 29
		}
		return row{"amount": itoa(amount), "phase": []string{"draft", "approved", "executed"}[i%3], "purpose": member("Purpose", line%30), "office": member("Office", line%40)}
	}).Graph(), nil)
	concludes(t, g, "phase: versions of each item")
	says(t, g, "Purpose Naa accounts for 50% of the amount across the 30 purposes: 5,800 of 11,600", "(for phase “draft”)", "-across the 3 phases")
}

func TestANamelessLeaderAmongNamedPlacesIsAGroupOfThem(t *testing.T) {
	b := new(inmemory.Builder).Table("Country", 12, func(i int) row { return row{"label": word(i)} })
	g := inmemory.Read(t, b.Table(qb+"Observation", 52, func(i int) row {
		if i%13 == 12 {
			return row{"area": ":WLD", "year": itoa(2000 + i/13), "exports": inmemory.Decimal(990.5)}
		}
		return row{"area": member("Country", i%13), "year": itoa(2000 + i/13), "exports": inmemory.Decimal(10.5 * float64(1+i%13))}
	}).Graph(), nil)
	says(t, g, "Nal has the highest exports of any area", "-WLD")
}

func TestPaymentsInACubeAreALedger(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	g := inmemory.Read(t, new(inmemory.Builder).Table(qb+"Observation", 300, func(i int) row {
		return row{
			"netAmount": itoa([]int{900, 50, 50}[i%3]), "payee": []string{"Careco", word(i % 10), word(i % 10)}[i%3], "reference": itoa(5100000 + i/2),
			"unit": []string{"Community and adult services", "Director of finance"}[r.IntN(2)], "date": fmt.Sprintf("2014-09-%02d", 1+r.IntN(28)),
		}
	}).Graph(), nil)
	concludes(t, g, "Observation: events")
	says(t, g, "“Careco” account for 90% of the total net amount: 90,000 of 100,000", "-reference")
}

func TestNumbersAmongWords(t *testing.T) {
	for _, other := range []string{"unknown", "secret@en"} {
		g := inmemory.Read(t, new(inmemory.Builder).Table("Singer", 200, func(i int) row {
			return row{"band": word(max(0, i%10-5)), "waist": []string{"60", "60", "62", "58", "61", "59", "63", "64", other}[i%9]}
		}).Graph(), nil)
		says(t, g, "Naa is the commonest band")
	}
}

func TestACountThatOnlyFollowsItsParentsIsNoTrend(t *testing.T) {
	// Each year has more matches. With perMatch 0, each match has more goals too.
	league := func(perMatch int) *inmemory.Graph {
		b, matches, goals := new(inmemory.Builder), 0, 0
		for year := range 6 {
			for range 10 * (1 + year) {
				matches++
				b.Add("Match", "m"+itoa(matches), row{"label": "Match " + word(matches), "date": itoa(2010+year) + "-06-01"})
				for range cmp.Or(perMatch, 2+year) {
					goals++
					b.Add("Goal", "g"+itoa(goals), row{"match": ":m" + itoa(matches), "foot": []string{"left", "right", "right"}[goals%3]})
				}
			}
		}
		return inmemory.Read(t, b.Graph(), nil)
	}
	says(t, league(3), "The number of matches rose", "-The number of goals")
	says(t, league(0), "The number of goals rose")
}

func TestAmountsInSeveralUnitsOnOneFactAreNotAddedUp(t *testing.T) {
	b := new(inmemory.Builder)
	for i := range 200 {
		for _, unit := range []string{"dollar", "cent"} {
			b.Add("", unit+itoa(i), row{"quantity": itoa(1 + i*7%99), "unit": unit})
			b.Add("Entry", "e"+itoa(i), row{"transfers": ":" + unit + itoa(i), "payee": word(max(0, i%10-5)), "date": itoa(1790+i%5) + "-03-01"})
		}
	}
	says(t, inmemory.Read(t, b.Graph(), nil), "Naa is the commonest payee", "-total")
}

func TestTimeSpansArePartsEvenWithoutTheirOwners(t *testing.T) {
	b := new(inmemory.Builder).Table("http://www.cidoc-crm.org/cidoc-crm/E52_Time-Span", 50, func(i int) row { return row{"begin": itoa(1900+i) + "-01-01"} })
	if kind := inmemory.Read(t, b.Graph(), nil).Model().Sets[0].Kind; kind != model.Parts {
		t.Errorf("they are %s", kind)
	}
}

func TestValuesThatSameAsLinksAreOne(t *testing.T) {
	b := new(inmemory.Builder)
	b.Add("", "Siam", row{"http://www.w3.org/2002/07/owl#sameAs": ":Thailand"})
	g := inmemory.Read(t, b.Table("Temple", 200, func(i int) row {
		return row{"country": []string{":Thailand", ":Thailand", ":Thailand", ":Siam", ":Laos", ":Laos", ":Nepal", ":Japan"}[i%8]}
	}).Graph(), nil)
	says(t, g, "Thailand is the commonest country, with 100 of the 200 temples")
}

func TestAPeriodThatHasNotEndedIsIncomplete(t *testing.T) {
	g := inmemory.Read(t, new(inmemory.Builder).Table("Visit", 500, func(i int) row {
		return row{"year": itoa(inmemory.Now.Year() - []int{4, 3, 2, 2, 1, 1, 1, 0, 0, 0}[i%10])}
	}).Graph(), nil)
	concludes(t, g, "year: 2026 is incomplete")
	says(t, g, "rose from 50 in 2022 to 150 in 2025")
}
