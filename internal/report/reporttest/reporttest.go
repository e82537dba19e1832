// Package reporttest makes results for the tests of the report's formats. The
// figures are made up, and shaped to reach every kind of chart.
package reporttest

import (
	"cmp"
	"fmt"
	"math"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// Crawled is when every result here was crawled.
var Crawled = time.Date(2026, time.March, 1, 9, 0, 0, 0, time.UTC)

const query = `PREFIX ex: <http://example.org/>

SELECT ?port (COUNT(*) AS ?value)
WHERE {
  ?ship a ex:Ship ; ex:port ?port .
}
GROUP BY ?port
`

var (
	ships   = insight.FactSet{ID: "<http://example.org/Ship>", Label: "Ship", Noun: "ships", Facts: 64960}
	voyages = insight.FactSet{ID: "<http://example.org/Voyage>", Label: "Voyage", Noun: "voyages", Facts: 1200000, Sampled: true, SampleSize: 50000}
	yards   = insight.FactSet{ID: "<http://example.org/Yard>", Label: "Shipyard", Noun: "shipyards", Facts: 310}

	ports = []string{
		"Rotterdam", "横浜港", "Valparaíso", "Piraeus", "Port of Saint Petersburg and the Eastern Gulf of Finland", "Lagos",
		"Busan", "Gdańsk", "Mombasa", "Halifax", "Santos", "Bergen", "Cádiz", "Durban", "Kochi", "Tema",
	}
	kinds = []string{"Tanker", "Ferry", "Container ship", "Trawler", "Icebreaker"}

	port    = insight.Dimension{ID: "<http://example.org/port>", Label: "home port", Variable: "port", Scale: insight.Nominal, MultiValued: true}
	kind    = insight.Dimension{ID: "<http://example.org/kind>", Label: "kind", Variable: "kind", Scale: insight.Nominal}
	year    = insight.Dimension{ID: "year(<http://example.org/built>)", Label: "year built", Variable: "year", Scale: insight.Time}
	decade  = insight.Dimension{ID: "decade(<http://example.org/built>)", Label: "decade built", Variable: "decade", Scale: insight.Time}
	masts   = insight.Dimension{ID: "count(<http://example.org/mast>)", Label: "number of masts", Variable: "masts", Scale: insight.Ordinal}
	tonnage = &insight.Measure{ID: "<http://example.org/tonnage>", Label: "tonnage", Unit: "tonne"}
)

// Result returns a result with a chart of every kind, a sample, a gap and an
// outline. Like a run that an earlier release stored, it has no headlines and
// asks for no chart.
func Result() *insight.Result {
	const gap = "The values of draught could not be read for Ship."
	r := &insight.Result{
		Format: insight.Format, Endpoint: "http://localhost:3030/ships/sparql", CrawledAt: Crawled, Score: "surprise",
		Aggregates: insight.Aggregates{Enumerated: 1449, Pruned: 300},
		Warnings:   []string{gap, "Voyage was sampled."}, Gaps: []string{gap},
		FactSets: []insight.FactSet{ships, voyages, yards},
		LeftOut:  []insight.Omission{{ID: "<http://example.org/Sea>", Label: "Sea", Facts: 7, Reason: "too few members"}},
		Outline: insight.Outline{
			Triples:    9400000,
			Partial:    true,
			Classes:    []insight.Term{{ID: voyages.ID, Label: "Voyage", Count: 1200000}, {ID: ships.ID, Label: "Ship", Count: 64960}},
			Properties: []insight.Term{{ID: port.ID, Label: "home port", Count: 70100}, {ID: kind.ID, Label: "kind", Count: 64000}},
			Links: []insight.Link{
				{From: voyages.ID, To: ships.ID, Label: "vessel", Count: 50000},
				{From: ships.ID, To: yards.ID, Label: "builder", Count: 31000},
				{From: ships.ID, To: ships.ID, Label: "sister ship", Count: 900},
			},
		},
		Insights: []insight.Insight{averages(), series(), association(), balances(), launches(), heat(), timeline(), cube()},
	}
	for i := range r.Insights {
		r.Insights[i].Rank = i + 1
	}
	return r
}

// averages has tiny groups at the top, and a long tail.
func averages() insight.Insight {
	in := start("Average tonnage of ships by home port", insight.Avg, tonnage, port)
	for i, name := range ports {
		add(&in, 42000/float64(i+1), []int{1, 210, 3, 950}[i%4]+i/4, i == 1, name)
	}
	in.Overall = new(7400.5)
	in.Folded = []insight.Twin{{ID: "twin", Title: "Total tonnage of ships by home port", Reason: "the same groups stand out"}}
	in.Warnings = []string{"12 values of tonnage are not numbers and were left out."}
	return finish(in)
}

// series has holes and a stray year.
func series() insight.Insight {
	in := start("Number of voyages by year", insight.Count, nil, year)
	in.FactSet, in.Basis = voyages, insight.Sample
	add(&in, 1, 1, false, "197")
	for y := 1950; y <= 2010; y++ {
		n := 200 + int(150*math.Sin(float64(y)/7))
		if y == 1973 {
			n = 910
		}
		if y < 1956 || y > 1959 && y != 1961 {
			add(&in, float64(n), n, y == 1973, strconv.Itoa(y))
		}
	}
	return finish(in)
}

func association() insight.Insight {
	in := start("Number of ships by home port and kind", insight.Count, nil, port, kind)
	for i, p := range ports {
		for j, k := range kinds {
			n := (900 + 170*(i*j%5)) / (i + 1) / (j + 1)
			if i == 11 && j == 4 {
				n = 400
			}
			if (i+2*j)%7 != 6 {
				add(&in, float64(n), n, n == 400, p, k)
			}
		}
	}
	return finish(in)
}

// balances has negative values, a zero and no query.
func balances() insight.Insight {
	in := start("Total profit of ships by number of masts", insight.Sum, &insight.Measure{ID: "<http://example.org/profit>", Label: "profit"}, masts)
	for i, x := range []float64{2.8e9, 1.1e9, 0, -4e6, -1.6e9} {
		add(&in, x, 500/(i+1), i == 4, strconv.Itoa(i+1))
	}
	in.SPARQL, in.NoQuery = "", "the masts are blank nodes"
	return finish(in)
}

func launches() insight.Insight {
	in := start("Average year built of ships by kind", insight.Avg, &insight.Measure{ID: year.ID, Label: "year built", Year: true}, kind)
	for i, k := range kinds {
		add(&in, 2004.3-float64(i*i*3), 300, i == 4, k)
	}
	in.Overall = new(1986.3)
	return finish(in)
}

func heat() insight.Insight {
	in := start("Average tonnage of ships by decade built and kind", insight.Avg, tonnage, decade, kind)
	for i, d := range []string{"1930", "1950", "1960", "1970", "1980"} {
		for j, k := range kinds[:4] {
			add(&in, float64(9000*i*(i+1)/(j+1)), 2+9*i, i == 4 && j == 0, d, k)
		}
	}
	return finish(in)
}

func timeline() insight.Insight {
	in := start("Number of ships by kind and year built", insight.Count, nil, kind, year)
	for j, k := range kinds {
		for y := 1960 + 4*j; y < 2005; y++ {
			n := 5 + 300/(3+max(y-1966-8*j, 1966+8*j-y))
			add(&in, float64(n), n, j == 2 && y == 1982, k, strconv.Itoa(y))
		}
	}
	return finish(in)
}

func cube() insight.Insight {
	in := start("Highest tonnage of ships by home port, kind and decade built", insight.Max, tonnage, port, kind, decade)
	for i := range 40 {
		add(&in, 560000/float64(i+1), 5+i*7%30, i == 0, ports[i%16], kinds[i%5], strconv.Itoa(1950+i%3*10))
	}
	return finish(in)
}

// Large returns an insight with the given number of groups.
func Large(groups int) insight.Insight {
	in := start(fmt.Sprint("Average tonnage of ships by ", groups, " ports and kinds"), insight.Avg, tonnage, port, kind)
	for i := range groups {
		add(&in, 1e6/float64(i+3), 1+i*31%97, i == groups/2, fmt.Sprintf("Berth %x of %s", i*2654435761, ports[i%16]), kinds[i%5])
	}
	return finish(in)
}

// Long returns an average by port and year, with a group for each port in each year.
func Long(years int) insight.Insight {
	in := start("Average tonnage of ships by home port and year built", insight.Avg, tonnage, port, year)
	for i := range years * len(ports) {
		add(&in, 1e5+1e9/float64(i+2000), 1+i*31%9700, i == 0, ports[i%len(ports)], strconv.Itoa(1700+i/len(ports)))
	}
	return finish(in)
}

func start(title string, f insight.Function, m *insight.Measure, dims ...insight.Dimension) insight.Insight {
	return insight.Insight{
		ID: strings.ToLower(title), Title: title, Score: 0.5, FactSet: ships, Dimensions: dims,
		Measure: m, Function: f, Basis: insight.AllFacts, SPARQL: query,
	}
}

func add(in *insight.Insight, value float64, facts int, standsOut bool, labels ...string) {
	g := insight.Group{Labels: labels, Value: value, Facts: facts, StandsOut: standsOut}
	for d, label := range labels {
		key := rdf.NewIRI("http://example.org/" + url.PathEscape(label))
		if scale := in.Dimensions[d].Scale; scale == insight.Period {
			key = rdf.NewText(label, "")
		} else if scale != insight.Nominal {
			key = rdf.NewLiteral(label, vocab.XSDInteger)
		}
		g.Keys = append(g.Keys, key.String())
	}
	if standsOut {
		in.Finding = strings.Join(labels, " with ") + " stands far from the other groups, in figures that were made up for a test."
	}
	in.Groups, in.Facts = append(in.Groups, g), in.Facts+facts
}

func finish(in insight.Insight) insight.Insight {
	if slices.ContainsFunc(in.Dimensions, func(d insight.Dimension) bool { return d.Scale == insight.Nominal }) {
		slices.SortStableFunc(in.Groups, func(a, b insight.Group) int { return cmp.Compare(b.Value, a.Value) })
	}
	return in
}
