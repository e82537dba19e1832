package timespan_test

import (
	"strings"
	"testing"
	"time"

	"github.com/spade/spade/internal/timespan"
	"github.com/spade/spade/rdf"
)

var periods = map[string]string{
	"1980": "1980-01-01 1981-01-01", "1969-07": "1969-07-01 1969-08-01", "1969-07-20": "1969-07-20 1969-07-21",
	"2017-Q1": "2017-01-01 2017-04-01", "2017q4": "2017-10-01 2018-01-01", "Q2 2017": "2017-04-01 2017-07-01",
	"2017M03": "2017-03-01 2017-04-01", "2017-S2": "2017-07-01 2018-01-01", "July 1969": "1969-07-01 1969-08-01",
	"2017-W05": "2017-01-30 2017-02-06", "2015-W01": "2014-12-29 2015-01-05",
	"2016/17": "2016-07-01 2017-07-01", "1999-00": "1999-07-01 2000-07-01", "2016-2017": "2016-07-01 2017-07-01",
	"2014-2016": "2014-01-01 2017-01-01", "2011-12": "2011-12-01 2012-01-01",

	"http://example.org/year/1980":                        "1980-01-01 1981-01-01",
	"http://example.org/time#2017-Q1":                     "2017-01-01 2017-04-01",
	"http://example.org/school-year/2011-12/":             "2011-07-01 2012-07-01",
	"http://example.org/quarter/2016-2017/Q3":             "2017-01-01 2017-04-01",
	"http://example.org/interval/2014-01-01T00:00:00/P3Y": "2014-01-01 2017-01-01",

	"": "", "2017-Q5": "", "2017M13": "", "2017-W54": "", "2017-45": "", "2017-2015": "", "12345": "", "Q1": "",
	"http://example.org/item1980": "",
}

func TestOf(t *testing.T) {
	for text, want := range periods {
		term, got := rdf.NewText(text, ""), ""
		if strings.HasPrefix(text, "http") {
			term = rdf.NewIRI(text)
		}
		if start, end, ok := timespan.Of(term); ok {
			got = start.Format(time.DateOnly) + " " + end.Format(time.DateOnly)
		}
		if got != want {
			t.Errorf("%s: got %q, want %q", term, got, want)
		}
	}
}

func FuzzOf(f *testing.F) {
	for text := range periods {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		for _, term := range []rdf.Term{rdf.NewText(text, ""), rdf.NewIRI(text)} {
			if start, end, ok := timespan.Of(term); ok && !start.Before(end) {
				t.Errorf("%s lasts from %v to %v", term, start, end)
			}
		}
	})
}
