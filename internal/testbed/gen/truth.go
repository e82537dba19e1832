package gen

import (
	"slices"
	"strings"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// A Truth says what there is to find in a graph, and what only seems so.
// Attributes are named by their IDs.
type Truth struct {
	Effects []Effect
	Decoys  []Decoy
}

// An Effect is an aggregate that a ranking should find.
type Effect struct {
	Name       string
	Dimensions []string
	Measure    string // empty for a count of facts
	// Synonyms maps attributes that show the effect as well to those above.
	Synonyms map[string]string
}

// A Decoy is a family of aggregates that a ranking should not show. Its paths
// stand for all that extends them or is derived from them.
type Decoy struct {
	Name string
	// Measures are misleading as a measure, or in bins beside another attribute.
	Measures []string
	// Together are misleading when an aggregate uses every one of them.
	Together []string
}

// The decoys that any graph has.
const (
	// Repeat is an effect that was already shown, or has a needless attribute.
	Repeat = "a repeat"
	// Chance relates attributes that are independent.
	Chance = "chance"
)

func (t Trial) truth() Truth {
	p := t.path
	return Truth{
		Effects: []Effect{
			{"by a dimension", []string{p("department")}, p("salary"), map[string]string{p("departmentName"): p("department")}},
			{"by a path", []string{p("employer", "sector")}, p("bonus"), nil},
			{"by a count", []string{"count(" + p("skill") + ")"}, p("rating"), nil},
			{"by a decade", []string{"decade(" + p("born") + ")"}, p("savings"), map[string]string{"year(" + p("born") + ")": "decade(" + p("born") + ")"}},
			{"an interaction", []string{p("shift"), p("site")}, p("output"), nil},
			{"an association", []string{p("degree"), p("transport")}, "", nil},
		},
		Decoys: []Decoy{
			{Name: "one wild value", Measures: []string{p("expenses")}},
			{Name: "a tiny group", Measures: []string{p("steps")}},
			{Name: "huge units", Measures: []string{p("storage")}},
			{Name: "an identifier", Together: []string{p("badgeNumber")}},
			{Name: "a code as an amount", Measures: []string{p("postcode")}},
			{Name: "a year as an amount", Measures: []string{p("joinYear")}},
			{Name: "the effect of a path, blurred", Together: []string{p("employer"), p("bonus")}},
			{Name: "time against time", Together: []string{p("joinYear"), p("promoted")}},
			{Name: "a label twin", Together: []string{p("department") + "/" + rdf.Ref(vocab.Label)}},
			{Name: "a label twin", Together: []string{p("department"), p("departmentName")}},
			{Name: "one attribute fixing another", Together: []string{p("city"), p("country")}},
			{Name: "one attribute fixing another", Together: []string{p("postcode"), p("district")}},
			{Name: "a shared neighbour's measure", Measures: []string{p("country"), p("city"), p("employer")}},
			{Name: "bookkeeping", Together: []string{rdf.Ref(vocab.SKOS + "altLabel")}},
			{Name: "bookkeeping", Together: []string{rdf.Ref(vocab.DCTerms + "modified")}},
			{Name: "bookkeeping", Together: []string{"count(" + rdf.Ref(vocab.Type) + ")"}},
		},
	}
}

// A Match names the effect that an insight shows or the decoy that it
// reports. Both are empty for a count by one dimension, a leader or a share, which
// relate nothing.
type Match struct{ Effect, Decoy string }

// Judge returns the match of each insight of a ranking. An effect on a measure
// is shown by any function of it but count, and by a count over its bins.
func (t Truth) Judge(ranking []insight.Insight) []Match {
	matches := make([]Match, len(ranking))
	shown := make(map[string]bool)
	for i, in := range ranking {
		v := t.match(relationOf(in))
		if v.Effect != "" && shown[v.Effect] {
			v = Match{Decoy: Repeat}
		}
		shown[v.Effect] = true
		matches[i] = v
	}
	return matches
}

// A relation is the attributes that an insight relates. Its amounts are among them.
type relation struct {
	attributes, amounts []string
	record              bool // it says who has most, not what goes with what
}

func relationOf(in insight.Insight) relation {
	c := relation{record: in.Question == insight.Leader || in.Question == insight.Share}
	for _, d := range in.Dimensions {
		id, binned := strings.CutPrefix(d.ID, "bin(")
		if binned {
			id = strings.TrimSuffix(id, ")")
			c.amounts = append(c.amounts, id)
		}
		c.attributes = append(c.attributes, id)
	}
	if in.Measure != nil && in.Function != "count" {
		c.attributes, c.amounts = append(c.attributes, in.Measure.ID), append(c.amounts, in.Measure.ID)
	}
	return c
}

func (t Truth) match(c relation) Match {
	for _, e := range t.Effects {
		switch all, only := e.within(c); {
		case c.record:
		case all && only:
			return Match{Effect: e.Name}
		case all:
			return Match{Decoy: Repeat}
		}
	}
	for _, d := range t.Decoys {
		if d.matches(c) {
			return Match{Decoy: d.Name}
		}
	}
	if len(c.attributes) > 1 && !c.record {
		return Match{Decoy: Chance}
	}
	return Match{}
}

// within reports whether c has all the attributes of e, and only those.
func (e Effect) within(c relation) (all, only bool) {
	wanted := slices.Clone(e.Dimensions)
	if e.Measure != "" {
		wanted = append(wanted, e.Measure)
	}
	for _, w := range wanted {
		if !slices.ContainsFunc(c.attributes, func(id string) bool { return id == w || e.Synonyms[id] == w }) {
			return false, false
		}
	}
	return true, len(c.attributes) == len(wanted)
}

func (d Decoy) matches(c relation) bool {
	for _, path := range d.Measures {
		if len(c.attributes) > 1 && uses(c.amounts, path) {
			return true
		}
	}
	return len(d.Together) > 0 && !slices.ContainsFunc(d.Together, func(path string) bool { return !uses(c.attributes, path) })
}

// uses reports whether one of ids begins with path, under any derivations.
func uses(ids []string, path string) bool {
	return slices.ContainsFunc(ids, func(id string) bool {
		before, _, found := strings.Cut(id, path)
		return found && !strings.Contains(before, "<")
	})
}
