package reporttest

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/rdf"
)

var (
	self    = insight.Dimension{ID: "self", Label: "ship", Variable: "ship", Scale: insight.Nominal}
	month   = insight.Dimension{ID: "month(<http://example.org/built>)", Label: "month built", Variable: "month", Scale: insight.Period}
	century = insight.Dimension{ID: "century(<http://example.org/built>)", Label: "century built", Variable: "century", Scale: insight.Time}
	hour    = insight.Dimension{ID: "hour(<http://example.org/launched>)", Label: "hour of launch", Variable: "hour", Scale: insight.Ordinal}
)

// Findings returns [Result] with insights that answer questions: each has a
// headline and asks for its chart.
func Findings() *insight.Result {
	r := Result()
	r.About = []string{"The graph is about 64,960 ships and their 1.2M voyages.", "The ships were built from 1900 to 2024."}
	r.Warnings = append(r.Warnings, "One named graph was not read.", "The values of beam are ambiguous.", "3 dates are in the future.")
	r.PassedOver = []insight.Candidate{
		{Title: "Average tonnage of ships by size class", Question: insight.Contrast, Score: 0.41, Reason: "size class is likely defined by tonnage"},
		{Title: "call sign", Reason: "an identifier"},
	}
	r.Insights = []insight.Insight{leader(), monthly(), shares(), exception(), regattas(), hours()}
	for i := range r.Insights {
		r.Insights[i].Rank = i + 1
	}
	return r
}

func answer(in insight.Insight, q insight.Question, c insight.Chart, headline string) insight.Insight {
	in.Question, in.Chart, in.Headline = q, c, headline
	return finish(in)
}

// leader ranks single facts within a slice, and is cut.
func leader() insight.Insight {
	in := start("Ships by tonnage", insight.Max, &insight.Measure{ID: tonnage.ID, Label: "tonnage", Unit: "tonne", Plain: true}, self)
	for i := range 40 {
		add(&in, math.Round(260000/math.Sqrt(float64(i+1))), 1, i < 2, fmt.Sprintf("Star of %s %d", ports[(i+5)%len(ports)], i+1))
	}
	in.Slice = []insight.Condition{{ID: kind.ID, Label: kind.Label, Keys: []string{rdf.NewIRI("http://example.org/Tanker").String()}, Labels: []string{"Tanker"}}}
	in.Limit, in.Facts = 40, 9100
	return answer(in, insight.Leader, insight.Ranking, "Star of Lagos 1 is the largest tanker")
}

// monthly ends in an incomplete month.
func monthly() insight.Insight {
	in := start("Number of ships by month built", insight.Count, nil, month)
	for i := range 29 {
		n := 100 + 6*i + int(25*math.Sin(float64(i)))
		if i == 28 {
			n = 60
		}
		add(&in, float64(n), n, i == 0 || i == 27, fmt.Sprintf("%d-%02d", 2022+i/12, 1+i%12))
	}
	in.Groups[28].Incomplete = true
	return answer(in, insight.Trend, insight.Lines, "Shipbuilding nearly trebled")
}

// shares starts with two decades of a ship or two, and has late series.
func shares() insight.Insight {
	in := start("Share of ships by decade built and kind", insight.Count, nil, decade, kind)
	add(&in, 1, 1, false, "1900", kinds[2])
	add(&in, 2, 2, false, "1910", kinds[4])
	for i := range 10 {
		for j, n := range []int{300 + 20*i, 500 - 30*i, 130 * (i - 3), 200, 20 + i} {
			if n > 0 {
				add(&in, float64(n), n, j == 2 && i == 9, strconv.Itoa(1920+10*i), kinds[j])
			}
		}
	}
	bases := map[string]int{}
	for _, g := range in.Groups {
		bases[g.Keys[0]] += g.Facts
	}
	for i, g := range in.Groups {
		in.Groups[i].Base = bases[g.Keys[0]]
	}
	return answer(in, insight.Trend, insight.Shares, "Container ships took the lead")
}

// exception is of a cube, with more series than can be drawn.
func exception() insight.Insight {
	in := start("Berths by year and home port", insight.Sum, &insight.Measure{ID: "<http://example.org/berths>", Label: "berths", Plain: true}, year, port)
	for j, p := range ports {
		for i := range 13 {
			x := 4000 - 120*j - 15*i + 30*(i*j%3)
			if j == 4 {
				x = 2900 + 95*i
			}
			add(&in, float64(x), 1, j == 4 && i%12 == 0, strconv.Itoa(2012+i), p)
		}
	}
	return answer(in, insight.Exception, insight.Lines, "Saint Petersburg grew while the other ports shrank")
}

// regattas come every four years, but for a war, and stay far from zero.
func regattas() insight.Insight {
	in := start("Average tonnage of ships by year built", insight.Avg, tonnage, year)
	for y := 1930; y < 2020; y += 4 {
		if !slices.Contains([]int{1942, 1946}, y) {
			add(&in, 1.2e6+2500*math.Abs(float64(y-1962)), 30, y == 1962, strconv.Itoa(y))
		}
	}
	in.Overall = new(1.27e6)
	return answer(in, insight.Trend, insight.Lines, "Ships were lightest in 1962")
}

func hours() insight.Insight {
	in := start("Number of ships by hour of launch", insight.Count, nil, hour)
	for h := range 24 {
		n := 20 + 4000/(4+(h-11)*(h-11))
		add(&in, float64(n), n, h == 11, strconv.Itoa(h))
	}
	return answer(in, insight.Trend, insight.Lines, "Launches peak at 11 o'clock")
}
