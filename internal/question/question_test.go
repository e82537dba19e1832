package question_test

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/question"
	"github.com/spade/spade/internal/testbed/inmemory"
)

// The graphs here have round figures, so that each sentence can be checked by hand.

type row = inmemory.Row

var itoa = strconv.Itoa

func table(t *testing.T, class string, n int, of func(i int) row) *inmemory.Graph {
	t.Helper()
	return inmemory.Read(t, new(inmemory.Builder).Table(class, n, of).Graph(), nil)
}

// among returns the value that row i has, where each has so many rows in turn.
func among[T any](i int, rows []int, values ...T) T {
	for v, n := range rows {
		if i -= n; i < 0 {
			return values[v]
		}
	}
	return values[len(values)-1]
}

// around spreads values evenly about a centre, by up to four either way.
func around(centre, i int) string { return itoa(centre + i%9 - 4) }

// told is all that a finding says.
type told struct {
	headline, sentence string
	chart              insight.Chart
	subjects           string // the labels of the groups that stand out
}

func tell(f *question.Finding) told {
	var subjects []string
	for _, i := range f.Subjects {
		subjects = append(subjects, strings.Join(f.Groups[i].Labels, "/"))
	}
	return told{f.Headline, f.Sentence, f.Chart, strings.Join(subjects, ", ")}
}

// expect looks among the findings of one question for one that says just this.
func expect(t *testing.T, g *inmemory.Graph, q insight.Question, want told) *question.Finding {
	t.Helper()
	var got []string
	for _, f := range g.Top(q) {
		if tell(f) == want {
			return f
		}
		got = append(got, fmt.Sprintf("%q", tell(f)))
	}
	t.Fatalf("want the %s\n%q\ngot\n%s", q, want, strings.Join(got, "\n"))
	return nil
}

func expectNone(t *testing.T, g *inmemory.Graph, q insight.Question) {
	t.Helper()
	for _, f := range g.Top(q) {
		t.Errorf("unwanted %s: %s", q, f.Sentence)
	}
}

func expectNote(t *testing.T, f *question.Finding, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !slices.ContainsFunc(f.Notes, func(note string) bool { return strings.Contains(note, part) }) {
			t.Errorf("no note has %q: %q", part, f.Notes)
		}
	}
}

func TestLeader(t *testing.T) {
	names := []string{"Ada", "Bruno", "Carla"}
	name := func(i int) string {
		if i < len(names) {
			return names[i]
		}
		return "Z" + string(rune('a'+i/26)) + string(rune('a'+i%26))
	}
	goals := func(property string, rows ...int) *inmemory.Graph {
		b := new(inmemory.Builder).Table("Player", 150, func(i int) row { return row{"label": name(i)} })
		return inmemory.Read(t, b.Table("Goal", 400, func(i int) row {
			return row{property: inmemory.Member("Player", among(i, rows, 0, 1, 2, 3+i%147))}
		}).Graph(), nil)
	}
	f := expect(t, goals("scorer", 30, 20, 10), insight.Leader, told{
		"Ada is the top scorer, with 30 goals", "Ada is the scorer with the most goals: 30, ahead of Bruno with 20.", insight.Ranking, "Ada",
	})
	if f.Limit == 0 || f.Groups[f.Limit-1].Value == f.Groups[f.Limit].Value {
		t.Errorf("a ranking of 150 is cut at %d, want a cut between two values", f.Limit)
	}
	expect(t, goals("scorer", 30, 30, 10), insight.Leader, told{
		"Ada and Bruno are the top scorers, with 30 goals each", "Ada and Bruno are the scorers with the most goals: 30 each, ahead of Carla with 10.", insight.Ranking, "Ada, Bruno",
	})
	expect(t, goals("scoredBy", 30, 20, 20), insight.Leader, told{
		"30 goals are scored by Ada, the most", "More goals are scored by Ada than by any other player: 30, ahead of Bruno and Carla with 20 each.", insight.Ranking, "Ada",
	})
	expect(t, table(t, "City", 100, func(i int) row {
		return row{"label": name(i), "population": among(i, []int{1, 1, 88}, "9000", "6000", itoa(100+7*i), "")}
	}), insight.Leader, told{
		"Ada has the highest population of all cities", "Ada has the highest population of the 90 cities for which it is known: 9,000, ahead of Bruno with 6,000.", insight.Ranking, "Ada",
	})
}

func TestLeader_IsNoPlaceholder(t *testing.T) {
	f := expect(t, table(t, "Painting", 200, func(i int) row {
		return row{"painter": among(i, []int{80, 60, 20}, "Unknown artist", "Ada", "Bruno", "Painter "+string(rune('a'+i%10)))}
	}), insight.Share, told{
		"Ada is the commonest painter of paintings", "Ada is the commonest painter, with 60 of the 120 paintings for which it is known (50%), ahead of Bruno with 20 (17%).", insight.Ranking, "Ada",
	})
	expectNote(t, f, "Unknown artist")
}

func TestShare(t *testing.T) {
	expect(t, table(t, "Ship", 200, func(i int) row { return row{"kind": among(i, []int{100, 40, 30}, "ferry", "tanker", "yacht", "raft")} }), insight.Share, told{
		"50% of ships have kind “ferry”", "“ferry” is the commonest kind, with 100 of the 200 ships (50%), ahead of “tanker” with 40 (20%).", insight.Ranking, "ferry",
	})
	expect(t, table(t, "Sale", 200, func(i int) row {
		return row{
			"date": fmt.Sprintf("2020-%02d-%02d", 1+i%12, 1+i%3), "genre": among(i, []int{50, 50, 50}, "Rock", "Jazz", "Folk", "Pop"),
			"unitPrice": among(i, []int{50, 50}, "5", "2", "1"), "quantity": itoa(1 + 2*(i%2)),
		}
	}), insight.Share, told{
		"Rock accounts for 56% of the total value of sales",
		"Sales with genre “Rock” account for 56% of the total value (unit price × quantity): 500 of 900, ahead of Jazz with 200.", insight.Ranking, "Rock",
	})
}

func TestShare_RestsOnNoSingleFact(t *testing.T) {
	expectNone(t, table(t, "Sale", 200, func(i int) row {
		return row{"date": fmt.Sprintf("2020-%02d-%02d", 1+i%12, 1+i%3), "shop": "Shop " + string(rune('a'+i%4)), "amount": among(i, []int{1}, "9000", around(20, i/4))}
	}), insight.Share)
}

// visits has so many in each year from 2015, spread evenly over its months up to the last.
func visits(t *testing.T, firstMonth, lastMonth int, years ...int) *inmemory.Graph {
	t.Helper()
	b := new(inmemory.Builder)
	for y, n := range years {
		from, to := 1, 12
		if y == 0 {
			from = firstMonth
		} else if y == len(years)-1 {
			to = lastMonth
		}
		for i := range n {
			b.Add("Visit", fmt.Sprint("visit/", y, "-", i), row{"date": fmt.Sprintf("%d-%02d-%02d", 2015+y, from+i%(to-from+1), 1+i%28)})
		}
	}
	return inmemory.Read(t, b.Graph(), nil)
}

func TestTrend(t *testing.T) {
	expect(t, visits(t, 1, 12, 100, 200, 400, 250, 150), insight.Trend, told{
		"The number of visits peaked in 2017", "The number of visits rose from 100 in 2015 to 400 in 2017, then fell to 150 in 2019.", insight.Lines, "2015, 2017, 2019",
	})
	expect(t, visits(t, 1, 12, 400, 300, 200, 100), insight.Trend, told{
		"The number of visits fell from 400 to 100", "The number of visits fell from 400 in 2015 to 100 in 2018.", insight.Lines, "2015, 2018",
	})
	expect(t, visits(t, 1, 12, 400, 250, 100, 300), insight.Trend, told{
		"The number of visits fell until 2017, then rose", "The number of visits fell from 400 in 2015 to 100 in 2017, then rose to 300 in 2018.", insight.Lines, "2015, 2017, 2018",
	})
	expect(t, table(t, "Member", 800, func(i int) row {
		year := i / 200
		return row{"year": itoa(2010 + year), "plan": among(i%200, []int{20 + 40*year}, "online", "paper")}
	}), insight.Trend, told{
		"The share of members with plan “online” rose to 70% in 2013", "The share of members with plan “online” rose from 10% in 2010 to 70% in 2013.", insight.Shares, "2010/online, 2013/online",
	})
}

func TestTrend_IncompletePeriodsMakeNoRiseOrFall(t *testing.T) {
	f := expect(t, visits(t, 1, 4, 100, 200, 300, 130), insight.Trend, told{
		"The number of visits rose from 100 to 300", "The number of visits rose from 100 in 2015 to 300 in 2017.", insight.Lines, "2015, 2017",
	})
	if expectNote(t, f, "“2018” seems incomplete", "April 2018"); !f.Incomplete(f.Groups[3]) || f.Incomplete(f.Groups[2]) {
		t.Error("want 2018 marked as incomplete, and it alone")
	}
	expect(t, visits(t, 10, 12, 90, 400, 300, 200), insight.Trend, told{
		"The number of visits fell from 400 to 200", "The number of visits fell from 400 in 2016 to 200 in 2018.", insight.Lines, "2016, 2018",
	})
	if got := visits(t, 1, 4, 100, 200, 300, 130).Describe(insight.Count, "year(date)").Sentence; strings.Contains(got, "fell") {
		t.Errorf("as asked for: %s", got)
	}
}

func songs(t *testing.T, wild string) *inmemory.Graph {
	t.Helper()
	return table(t, "Song", 360, func(i int) row {
		length := around(180+20*(i/90), i)
		if i == 4 || i == 13 {
			length = wild
		}
		return row{"year": itoa(2010 + i/90), "length": length}
	})
}

func TestTrend_WildValuesAreLeftOutAndNamed(t *testing.T) {
	f := expect(t, songs(t, "120000"), insight.Trend, told{
		"The average length of songs rose from 180 to 240", "The average length of songs rose from 180 in 2010 to 240 in 2013, without 2 wild values.", insight.Lines, "2010, 2013",
	})
	expectNote(t, f, "120,000 of <http://example.org/song/4>", "<http://example.org/song/13>")
	if filters := f.Measure.Measure.Fragment.Filter; len(filters) != 1 || f.Whole.Facts != 358 {
		t.Errorf("%d songs count, by the filters %q; want 358 and one", f.Whole.Facts, filters)
	}

	plain := songs(t, "120000").Describe(insight.Avg, "year", "length")
	expectNote(t, plain, "wild values sway", "<http://example.org/song/4>")
	if got := plain.Groups[0].Value; int(got) != 2842 || strings.Contains(plain.Sentence, "fell") {
		t.Errorf("as asked for, 2010 has %v, want the plain 2,842 and no fall: %s", got, plain.Sentence)
	}
}

func staff(t *testing.T, rows []int, pay ...int) *inmemory.Graph {
	t.Helper()
	return table(t, "Employee", 9*30, func(i int) row {
		return row{"team": among(i, rows, "board", "sales", "support", "stores"), "pay": around(among(i, rows, pay...), i)}
	})
}

func TestContrast(t *testing.T) {
	f := expect(t, staff(t, []int{9, 90, 81}, 2000, 60, 50, 40), insight.Contrast, told{
		"Employees with team “board” have the highest average pay",
		"Employees with team “board” have the highest average pay: 2,000, 17 times the 115 overall; for “stores” it is 40.", insight.Bars, "board",
	})
	if len(f.Notes) > 0 {
		t.Errorf("the board's pay is its own, not wild: %q", f.Notes)
	}
	expect(t, staff(t, []int{27, 81, 81}, 10, 100, 102, 104), insight.Contrast, told{
		"Employees with team “board” have the lowest average pay",
		"Employees with team “board” have the lowest average pay: 10, against 92.8 overall; for “stores” it is 104.", insight.Bars, "board",
	})
	expect(t, staff(t, []int{90, 180}, 100, 50), insight.Contrast, told{
		"Employees with team “board” have the higher average pay",
		"Employees with team “board” have an average pay of 100, twice the 50 for employees with team “sales”.", insight.Bars, "board",
	})
	for step, want := range map[int]told{
		30:  {"The average pay of employees rises with grade", "The average pay of employees rises with grade, from 230 for those with a grade of 1 to 380 for those with a grade of 6.", insight.Bars, "1, 6"},
		-30: {"The average pay of employees falls with grade", "The average pay of employees falls with grade, from 170 for those with a grade of 1 to 20 for those with a grade of 6.", insight.Bars, "1, 6"},
	} {
		expect(t, table(t, "Employee", 270, func(i int) row { return row{"grade": itoa(1 + i/45), "pay": around(200+step*(1+i/45), i)} }), insight.Contrast, want)
	}
}

func TestContrast_HoldsForTheMedians(t *testing.T) {
	// A fifth of the north earn so much that its average is higher; the rest earn less.
	g := table(t, "Employee", 400, func(i int) row {
		return row{"region": among(i, []int{200}, "north", "south"), "pay": around(among(i, []int{40, 160}, 400, 30, 60), i)}
	})
	expectNone(t, g, insight.Contrast)
	if got := g.Describe(insight.Avg, "region", "pay").Sentence; !strings.Contains(got, "ranges from") {
		t.Errorf("as asked for: %s", got)
	}
}

func TestContrast_NamesNoLoneFact(t *testing.T) {
	expect(t, staff(t, []int{1, 98, 81}, 130, 100, 50, 20), insight.Contrast, told{
		"Employees with team “sales” have a high average pay",
		"Employees with team “sales” have the highest average pay of any group of 5 or more: 100, 1.7 times the 58.4 overall; for “stores” it is 20.", insight.Bars, "sales",
	})
}

func TestAssociation(t *testing.T) {
	expect(t, table(t, "Patient", 400, func(i int) row {
		return row{"smoker": among(i, []int{200}, "true", "false"), "cough": among(i, []int{140, 60, 20}, "true", "false", "true", "false")}
	}), insight.Association, told{
		"Patients marked “smoker” are mostly marked “cough”",
		"Patients marked “smoker” are marked “cough” in 70% of cases (140 of 200), against 10% of the rest.", insight.Grid, "true/true",
	})
}

func TestAssociation_SaysWhichFactsItCounts(t *testing.T) {
	expect(t, table(t, "Building", 600, func(i int) row {
		return row{"kind": among(i, []int{200}, "chapel", []string{"mill", "barn"}[i%2]), "roof": among(i, []int{36, 4, 160}, "slate", "tin", "", []string{"slate", "tin", "thatch", "tile"}[i/2%4])}
	}), insight.Association, told{
		"Buildings with kind “chapel” more often have roof “slate”",
		"Buildings with kind “chapel” have roof “slate” in 90% of cases (36 of the 40 for which that is known, out of 200 in all), against 25% of the rest where both are known.", insight.Grid, "slate/chapel",
	})
}

func TestException(t *testing.T) {
	expect(t, table(t, "Country", 45, func(i int) row {
		return row{"label": "L" + string(rune('a'+i/26)) + string(rune('a'+i%26)), "inflation": among(i, []int{1}, "60", around(10, i))}
	}), insight.Exception, told{
		"Laa stands apart in inflation",
		"Laa has the highest inflation by far: 60, 6 times the median of 10 among the 45 countries, ahead of Lar and others with 14 each.", insight.Ranking, "Laa",
	})
	// The new treatment mostly gets the mild cases, and is slower with each kind.
	expect(t, table(t, "Patient", 540, func(i int) row {
		rows := []int{180, 45, 45, 45, 45}
		return row{
			"severity": among(i, rows, "mild", "mild", "fair", "fair", "grave", "grave"), "treatment": among(i, rows, "new", "old", "new", "old", "new", "old"),
			"stay": around(among(i, rows, 20, 10, 50, 40, 80, 70), i),
		}
	}), insight.Exception, told{
		"“old” has the higher average stay overall, but not by severity",
		"Patients with treatment “old” have a higher average stay than those with treatment “new”, 55 against 35, yet a lower one within each severity.", insight.Grid, "grave/new, fair/new, mild/new",
	})
}

func TestDescribe_ReadsOutWhatNoQuestionTells(t *testing.T) {
	g := staff(t, []int{1, 98, 81}, 500, 100, 50, 20)
	for function, want := range map[insight.Function]string{
		insight.Max: "The highest pay of employees ranges from 24 for employees with team “stores” to 496 for employees with team “board” (1 employee).",
		insight.Min: "The lowest pay of employees ranges from 16 for employees with team “stores” to 496 for employees with team “board” (1 employee).",
	} {
		if got := g.Describe(function, "team", "pay"); got.Sentence != want || got.Question() != "" {
			t.Errorf("got the %q %s\nwant %s", got.Question(), got.Sentence, want)
		}
	}
	if got, want := g.Describe(insight.Avg, "pay", "team").Sentence, "None of the employees has a value for all of these attributes."; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestDescribe_TotalsOfRecordAreNotCalledSteady(t *testing.T) {
	g := table(t, "Census", 8, func(i int) row { return row{"year": itoa(2000 + i), "number": itoa(1000 + 30*i)} })
	got := g.Describe(insight.Sum, "year(year)", "number").Sentence
	if want := "The total “number” of censuses ranges from 1,000"; !strings.HasPrefix(got, want) {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestNames(t *testing.T) {
	want := []insight.Question{insight.Leader, insight.Share, insight.Trend, insight.Contrast, insight.Association, insight.Exception}
	if got := question.Names(); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestLeader_IsNotNamedFromASample(t *testing.T) {
	f := table(t, "City", 100, func(i int) row {
		return row{"label": "C" + string(rune('a'+i/26)) + string(rune('a'+i%26)), "population": itoa(9000 / (1 + i))}
	}).Top(insight.Leader)[0]
	if sampled := f.AnswerAgain(&f.Candidate, f.Table, insight.Sample); sampled.Failure == "" {
		t.Errorf("a sample says: %s", sampled.Sentence)
	}
}

func TestShare_NeedsPartsOfAWhole(t *testing.T) {
	for last, want := range map[string]bool{"5": true, "-5": false} {
		f := table(t, "Sale", 200, func(i int) row {
			rows := []int{50, 50, 50}
			return row{"shop": among(i, rows, "north", "south", "east", "west"), "amount": among(i, rows, "25", "10", "9", last)}
		}).Describe(insight.Sum, "shop", "amount")
		if got := f.Question() == insight.Share; got != want {
			t.Errorf("with amounts of %s: %s", last, f.Sentence)
		}
	}
}

func TestDifferentFiguresNeverReadTheSame(t *testing.T) {
	f := table(t, "Rod", 20, func(i int) row {
		return row{"batch": among(i, []int{10}, "old", "new"), "length": among(i, []int{10}, "2.001", "2.002")}
	}).Describe(insight.Min, "batch", "length")
	if want := "ranges from 2.001 to 2.002"; !strings.Contains(f.Headline, want) {
		t.Errorf("got %s, want %s", f.Headline, want)
	}
}
