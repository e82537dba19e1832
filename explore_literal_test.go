package spade_test

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/spade/spade"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/testbed/inmemory"
)

// raggedCrew has attributes that are missing, repeated, and tied to the team, but
// for luck and sign. The last teams have one and three members.
func raggedCrew(seed uint64) (rows []row) {
	random := rand.New(rand.NewPCG(seed, 0))
	some := func(most int, value func() string) string {
		var values []string
		for range random.IntN(most + 1) {
			values = append(values, value())
		}
		return strings.Join(slices.Compact(slices.Sorted(slices.Values(values))), "|")
	}
	for i := range 500 {
		team := random.IntN(3)
		r := row{
			"label": word(i), "team": "Team " + word(team), "deck": some(1, func() string { return word(random.IntN(2 + 2*team)) }),
			"luck": inmemory.Decimal(random.Float64()), "sign": word(random.IntN(12)),
			"skill":  some(3, func() string { return word(team + random.IntN(4)) }),
			"weight": some(2, func() string { return inmemory.Decimal(50 + 20*float64(team) + 30*random.Float64()) }),
		}
		if random.IntN(10) < 1+4*team {
			r["badge"] = word(random.IntN(2))
		}
		if i < 4 {
			r["team"] = "Team " + word(3+min(i, 1))
		} else if i%9 == 0 {
			r["team"] += "|Team " + word((team+1)%3)
		}
		rows = append(rows, r)
	}
	return rows
}

func valuesOf(r row, name string) []string {
	return strings.FieldsFunc(r[name], func(r rune) bool { return r == '|' })
}

func having(rows []row, test func(row) bool) (yes, no []row) {
	for _, r := range rows {
		if test(r) {
			yes = append(yes, r)
		} else {
			no = append(no, r)
		}
	}
	return yes, no
}

// trueSentences says all that may be said of one attribute, from the rows alone.
func trueSentences(own, rest []row, label string, values func(row) []string) (sentences []string) {
	known := func(rows []row) []row {
		yes, _ := having(rows, func(r row) bool { return len(values(r)) > 0 })
		return yes
	}
	say := func(what string, own, rest []row, test func(row) bool, end string) {
		share := func(rows []row) string {
			yes, _ := having(rows, test)
			return human.Percent(float64(len(yes)) / float64(len(rows)))
		}
		sentences = append(sentences, fmt.Sprintf("%s of these sailors have %s under “%s”, against %s of the rest%s", share(own), what, label, share(rest), end))
		if verb := map[bool]string{true: "has", false: "lacks"}; len(own) == 1 {
			sentences = append(sentences, fmt.Sprintf("This sailor %s %s under “%s”, which %s of the rest have%s", verb[test(own[0])], what, label, share(rest), end))
		}
	}
	say("a known value", own, rest, func(r row) bool { return len(values(r)) > 0 }, ".")
	end := "."
	if len(known(own))+len(known(rest)) < len(own)+len(rest) {
		end = fmt.Sprintf(", counting only those with a known value: %d here and %d of the rest.", len(known(own)), len(known(rest)))
	}
	var numbers [2][]float64
	for side, rows := range [2][]row{own, rest} {
		for _, r := range rows {
			for _, value := range values(r) {
				if n, err := strconv.ParseFloat(value, 64); err == nil {
					numbers[side] = append(numbers[side], n)
				}
				say("“"+value+"”", known(own), known(rest), func(r row) bool { return slices.Contains(values(r), value) }, end)
			}
		}
	}
	if len(numbers[0]) == 0 {
		return sentences
	}
	median := func(x []float64) string {
		slices.Sort(x)
		return human.Number(x[(len(x)-1)/2]/2 + x[len(x)/2]/2)
	}
	return append(sentences,
		fmt.Sprintf("The median of “%s” is %s here, against %s for the rest%s", label, median(numbers[0]), median(numbers[1]), end),
		fmt.Sprintf("This sailor has %s under “%s”, against a median of %s for the rest%s", median(numbers[0]), label, median(numbers[1]), end))
}

func TestExplore_DifferencesAreTrueWhenReadLiterally(t *testing.T) {
	kinds := map[string]int{"of these sailors have “": 0, "have a known value": 0, "The median": 0, "This sailor": 0, "counting only": 0}
	for seed := range uint64(2) {
		rows, o := raggedCrew(seed), spade.DefaultOptions()
		o.Derive = false
		s := exploredGraph(t, new(inmemory.Builder).Table("Sailor", len(rows), func(i int) row { return rows[i] }), o)
		teams := s.get("/chart" + query("by", iri("team")))
		for team := range 5 {
			name := "Team " + word(team)
			own, rest := having(rows, func(r row) bool { return slices.Contains(valuesOf(r, "team"), name) })
			p := s.get(on("/differences", s.link(teams, name)))
			s.wants(p, fmt.Sprintf("%s against %d others", human.Count(len(own), "sailor", "sailors"), len(rest)))
			for _, told := range p.all(`<p class="finding">([^<]*“[^<]*)</p>`) {
				attribute := regexp.MustCompile(`(?:under|median of) “(\w+)”`).FindStringSubmatch(told[0])[1]
				if !slices.Contains(trueSentences(own, rest, attribute, func(r row) []string { return valuesOf(r, attribute) }), told[0]) {
					t.Errorf("seed %d, %s: not true: %s", seed, name, told[0])
				}
				if len(own) >= 10 && (attribute == "luck" || attribute == "sign") {
					t.Errorf("seed %d, %s: mere chance: %s", seed, name, told[0])
				}
				for kind := range kinds {
					kinds[kind] += strings.Count(told[0], kind)
				}
			}
		}
	}
	for kind, n := range kinds {
		if n == 0 {
			t.Errorf("no sentence has %q", kind)
		}
	}
}
