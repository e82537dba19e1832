package model_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/spade/spade/internal/testbed/inmemory"
)

// entries gives the first of 20 authors the most entries, and the second the most wins.
func entries(property string, values [2]string) *inmemory.Builder {
	b := new(inmemory.Builder).Table("Author", 20, func(i int) row { return row{"label": word(i) + "b"} })
	return b.Table("Entry", 400, func(i int) row {
		author, won := i%20, 0
		if i >= 300 {
			author = 0
		} else if author == 1 || i < 40 {
			won = 1
		}
		return row{"author": member("Author", author), property: values[won]}
	})
}

func TestWinnersAreCountedApart(t *testing.T) {
	for property, c := range map[string]struct {
		values [2]string
		want   string
	}{
		"winner":   {[2]string{"false", "true"}, "15 of the 53 winning entries"},
		"position": {[2]string{"2", "1"}, "15 of the 53 first-placed entries"},
		"outcome":  {[2]string{"Lost", "Won"}, "counting only entries with outcome “Won”"},
	} {
		t.Run(property, func(t *testing.T) {
			says(t, inmemory.Read(t, entries(property, c.values).Graph(), nil), "Nabb is the commonest author", c.want, "Naab is the commonest author")
		})
	}
	says(t, inmemory.Read(t, entries("signed", [2]string{"false", "true"}).Graph(), nil), "-winning")
}

func TestNamelessFactsAreKnownByWhatTheyBelongTo(t *testing.T) {
	b := new(inmemory.Builder).Table("Angler", 50, func(i int) row { return row{"label": word(i) + "b"} })
	g := inmemory.Read(t, b.Table("Catch", 150, func(i int) row {
		return row{"angler": member("Angler", i%50), "lake": word(i % 2), "weight": itoa(100 + 20000/(i+4))}
	}).Graph(), nil)
	says(t, g, "The highest weight of any of the 150 catches is 5,100, for one with angler “Naab”, ahead of Nabb with 4,100")
}

func TestCopiesOfANeighbourAreRankedByName(t *testing.T) {
	b := new(inmemory.Builder).Table("Vessel", 200, func(i int) row { return row{"label": word(max(0, i%20-10))} })
	g := inmemory.Read(t, b.Table("Trip", 200, func(i int) row { return row{"vessel": member("Vessel", i), "season": word(i % 2)} }).Graph(), nil)
	says(t, g, "Naa is the commonest vessel name, with 110 of the 200 trips")
}

func TestANameInSeveralFormsIsOneValue(t *testing.T) {
	b := new(inmemory.Builder).Table("Country", 1, func(int) row { return row{"label": "Chile"} })
	g := inmemory.Read(t, b.Table("Wine", 200, func(i int) row {
		return row{"country": []string{"Chile", "Chile@en", "CHILE", member("Country", 0), "Italy", "Italy", "Spain", "Peru"}[i%8]}
	}).Graph(), nil)
	says(t, g, "is the commonest country, with 100 of the 200 wines (50%), ahead of Italy with 50")
}

func TestBirthsAreToldByTheirPeak(t *testing.T) {
	g := inmemory.Read(t, new(inmemory.Builder).Table("Judge", 600, func(i int) row {
		return row{"label": word(i), "birthDate": itoa(1900+10*[]int{0, 1, 2, 2, 3, 3, 3, 3, 4, 4, 5, 6}[i%12]+i/12%10) + "-05-05"}
	}).Graph(), nil)
	says(t, g, "More judges were born in the 1930s than in any other decade: 200 of the 600 (33%)", "-fell")
}

func TestTwoScalesOfOneAmountAreNeverPooled(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	g := inmemory.Read(t, new(inmemory.Builder).Table("Contract", 600, func(i int) row {
		year, scale := i/100, 1
		if i%100 < 15*year {
			scale = 100
		}
		return row{"label": word(i), "salary": itoa(scale * (20000 + r.IntN(20000))), "source": "File " + word(scale), "year": itoa(2010 + year)}
	}).Graph(), nil)
	concludes(t, g, "source: a series key")
	says(t, g, "-average salary of contracts rose")
}

func TestATotalThatIsUnevenlyKnownIsNoTrend(t *testing.T) {
	g := inmemory.Read(t, new(inmemory.Builder).Table("Sale", 500, func(i int) row {
		sale := row{"date": itoa(2010+i/100) + "-06-01", "shop": word(i % 4)}
		if i%100 < 20+20*(i/100) {
			sale["amount"] = itoa(10 + i%7)
		}
		return sale
	}).Graph(), nil)
	says(t, g, "-total amount of sales rose")
}

func TestOnlyTheMainAmountOfAnObservationIsItsProperty(t *testing.T) {
	const sosa = "http://www.w3.org/ns/sosa/"
	r := rand.New(rand.NewPCG(1, 1))
	g := inmemory.Read(t, new(inmemory.Builder).Table(sosa+"Observation", 600, func(i int) row {
		return row{
			sosa + "hasFeatureOfInterest": []string{":Lake", ":Pond", ":River"}[i%3], sosa + "observedProperty": []string{":salinity", ":acidity"}[i%2],
			"measuredValue": inmemory.Decimal(float64(5+5*(i%3)) + r.Float64()), "depth": inmemory.Decimal(float64(900-300*(i%3)) + r.Float64()),
		}
	}).Graph(), nil)
	says(t, g, "“River” has the highest average", "-salinity: 900", "-acidity: 900")
}

func TestDataSetsThatFollowOneAnotherAreOneSeries(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	g := inmemory.Read(t, new(inmemory.Builder).Table(qb+"Observation", 1440, func(i int) row {
		hour := i / 20
		return row{
			qb + "dataSet": ":set" + itoa(hour), "parameter": []string{":ozone", ":soot"}[i%2], "station": word(i / 2 % 10),
			"time": fmt.Sprintf("2024-03-%02dT%02d:00:00", 1+hour/24, hour%24), "value": inmemory.Decimal(float64(10+i/2%10*5) + r.Float64()),
		}
	}).Graph(), nil)
	says(t, g, "“Naj” has the highest average", "-data set")
}

func TestAValueWithOneSmallPartIsNoTotal(t *testing.T) {
	b := new(inmemory.Builder).Table("Region", 9, func(i int) row { return row{"label": word(i)} })
	b.Add("", member("Region", 8)[1:], row{"http://www.w3.org/2004/02/skos/core#broader": member("Region", 0)})
	g := inmemory.Read(t, b.Table(qb+"Observation", 36, func(i int) row {
		return row{"region": member("Region", i%9), "year": itoa(2000 + i/9), "residents": itoa(9000 - 1000*(i%9) + 7*i)}
	}).Graph(), nil)
	says(t, g, "Naa accounts for", "-(for region")
}

func TestTheLeavesOfAHierarchyAreOneLevel(t *testing.T) {
	b := new(inmemory.Builder)
	wards := []string{"http://example.org/north/", "http://example.org/south/"}
	for i := range 30 {
		ward, county := wards[i/22]+itoa(i), wards[i/22]+"county"
		b.Add("", ward, row{"label": "Ward " + word(i), "http://www.w3.org/2004/02/skos/core#broader": ":" + county})
		for sex, name := range []string{"Male", "Female"} {
			b.Add(qb+"Observation", "o"+itoa(2*i+sex), row{"area": ":" + ward, "sex": name, "residents": itoa(1000 + 500*sex)})
		}
	}
	for i, n := range []int{22, 8} {
		for sex, name := range []string{"Male", "Female"} {
			b.Add(qb+"Observation", "c"+itoa(2*i+sex), row{"area": ":" + wards[i] + "county", "sex": name, "residents": itoa(n * (1000 + 500*sex))})
		}
	}
	says(t, inmemory.Read(t, b.Graph(), nil), "45,000 of 75,000")
}

func TestAnotherThingIsNoName(t *testing.T) {
	b := new(inmemory.Builder).Table("Player", 100, func(i int) row {
		player := row{"fullname": word(i), "club": ":" + []string{"Red_Star", "Red_Star", "Blue_Moon", "Old_Boys"}[i%4]}
		for p := range 12 {
			player["has"+word(p)] = "the same"
		}
		return player
	})
	b.Add("", "Red_Star", row{"name": member("Player", 0)})
	says(t, inmemory.Read(t, b.Graph(), nil), "Red Star is the commonest club")
}

func TestEachOfManyIndicatorsCounts(t *testing.T) {
	g := inmemory.Read(t, new(inmemory.Builder).Table(qb+"Observation", 900, func(i int) row {
		indicator, area := "count of "+word(i/30), i%10
		if i < 30 {
			indicator = "residents"
		}
		return row{"area": "Area " + word(area), "year": itoa(2000 + i/10%3), indicator: itoa(1000 + 900*area*area + i)}
	}).Graph(), nil)
	says(t, g, "Area Naj accounts for")
}

func TestAnglesAndPagesAreNoAmounts(t *testing.T) {
	for _, property := range []string{"windDirection", "http://schema.org/pageEnd"} {
		says(t, inmemory.Read(t, new(inmemory.Builder).Table("Report", 300, func(i int) row {
			return row{"site": word(max(0, i%10-5)), property: itoa(20 + 60*max(0, i%10-5) + i%17)}
		}).Graph(), nil), "commonest site", "-average")
	}
}
