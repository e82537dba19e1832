package page

import (
	"net/url"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/report/reporttest"
)

// render takes either kind of test: one from package testing, or from rapid.
func render(t interface{ Fatal(...any) }, r *insight.Result, histories map[string]History) string {
	var out strings.Builder
	if err := Write(&out, r, histories); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func wantAll(t *testing.T, page string, texts ...string) {
	t.Helper()
	for _, text := range texts {
		if !strings.Contains(page, text) {
			t.Errorf("the page lacks %q", text)
		}
	}
}

func TestThePageSaysWhatAReaderMustKnow(t *testing.T) {
	r := reporttest.Result()
	histories := map[string]History{r.Insights[0].ID: {
		Change: "Up from rank 4",
		Ranks:  []PastRank{{At: reporttest.Crawled.AddDate(0, 0, -1)}, {At: reporttest.Crawled, Rank: 1}},
	}}
	wantAll(t, render(t, r, histories),
		"1 March 2026, 09:00 UTC", "incomplete, with 1 gap", r.Gaps[0], "Sea (too few members)",
		"a sample of 50,000 of the 1,200,000 voyages", r.Insights[0].Warnings[0], r.Insights[0].Folded[0].Title,
		"No query: the masts are blank nodes.", "Up from rank 4", "28 February 2026, 09:00 UTC: not listed",
		"Voyage → vessel → Ship", "may lack some classes")
}

func TestThePageTellsFindings(t *testing.T) {
	r := reporttest.Findings()
	page := render(t, r, nil)
	wantAll(t, page, "Ships by tonnage, where kind is “Tanker”", "incomplete period", "The axis does not start at zero.",
		r.PassedOver[0].Reason, r.Warnings[4])
	top, _, _ := strings.Cut(page, "<main>")
	about, contents, _ := strings.Cut(top, "<nav")
	wantAll(t, about, r.About...)
	wantAll(t, contents, r.Insights[0].Headline, r.Insights[4].Headline)
}

func TestAnEmptyResult(t *testing.T) {
	wantAll(t, render(t, &insight.Result{}, nil), "Nothing stands out")
}

func TestAnyInsightCanBeDrawn(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		page := render(t, &insight.Result{Insights: []insight.Insight{reporttest.Insights().Draw(t, "insight")}}, nil)
		// The last is what html/template writes for a value it finds unsafe.
		for _, fault := range []string{"NaN%", "NaN,", "Inf%", "ZgotmplZ"} {
			if strings.Contains(page, fault) {
				t.Fatalf("the page holds %q", fault)
			}
		}
	})
}

func TestLargeInsightsKeepThePageSmall(t *testing.T) {
	for name, in := range map[string]insight.Insight{"tables": reporttest.Large(5000), "lines": reporttest.Long(250)} {
		t.Run(name, func(t *testing.T) {
			r := reporttest.Result()
			r.Insights = slices.Repeat([]insight.Insight{in}, 10)
			page := render(t, r, nil)
			if t.Logf("%d bytes", len(page)); len(page) > 2_000_000 {
				t.Error("the page is larger than 2 MB")
			}
			wantAll(t, page, ",000 groups, favouring", "The download has them all.", "too large for this page")
		})
	}
}

func TestEditorLinks(t *testing.T) {
	const query = "SELECT (1 + 1 AS ?a) # & 100%\n{}"
	for endpoint, want := range map[string]string{
		"https://query.wikidata.org/sparql":           "https://query.wikidata.org/#",
		"https://query-scholarly.wikidata.org/sparql": "https://query-scholarly.wikidata.org/#",
		"http://localhost:3030/a?graph=b&c":           "https://yasgui.triply.cc/#query=",
		"https://query.wikidata.org.example/sparql":   "https://yasgui.triply.cc/#query=",
	} {
		rest, ok := strings.CutPrefix(newEditor(endpoint, query).URL, want)
		gotQuery, gotEndpoint, hasEndpoint := strings.Cut(rest, "&endpoint=")
		gotQuery, _ = url.PathUnescape(gotQuery)
		gotEndpoint, _ = url.PathUnescape(gotEndpoint)
		if !ok || gotQuery != query || hasEndpoint != strings.Contains(want, "yasgui") || hasEndpoint && gotEndpoint != endpoint {
			t.Errorf("the link for %s is %s", endpoint, newEditor(endpoint, query).URL)
		}
	}
	if e := newEditor("javascript:alert(1)", query); e != nil {
		t.Errorf("a script has the link %s", e.URL)
	}
}
