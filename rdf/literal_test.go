package rdf_test

import (
	"regexp"
	"strconv"
	"testing"

	"pgregory.net/rapid"

	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

func TestTerm_Year_AgreesWithItsPattern(t *testing.T) {
	pattern := regexp.MustCompile(vocab.YearPattern)
	date := rapid.StringMatching(`[0-9]{4}(-[0-9]{2}-[0-9]{2}(T[0-9]{2}:[0-9]{2}:[0-9]{2}(\+01:00)?)?)?Z?`)
	rapid.Check(t, func(t *rapid.T) {
		spelling := date.Draw(t, "date")
		for at := range len(spelling) {
			for _, typo := range []string{spelling[at : at+1], "", "0", "-", "+", ":", "/", "T", "Z", "ZZ", "\n"} {
				text := spelling[:at] + typo + spelling[at+1:]
				year, ok := rdf.NewText(text, "").Year()
				match := pattern.FindStringSubmatch(text)
				if ok != (match != nil) {
					t.Fatalf("%q: got %v", text, ok)
				}
				if ok {
					if want, _ := strconv.ParseInt(match[1], 10, 64); year != want {
						t.Fatalf("%q: got %d", text, year)
					}
				}
			}
		}
	})
}
