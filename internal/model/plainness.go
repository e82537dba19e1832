package model

import (
	"math"
	"slices"
	"strings"

	"github.com/spade/spade/internal/attribute"
)

var derivationMarks = map[string]Mark{
	attribute.Count:       {0.8, "a number of values says much about how the graph is kept"},
	attribute.Keyword:     {0.25, "a word of a text is weak evidence"},
	attribute.Lang:        {0.4, "the language of a text is rarely the point"},
	attribute.Bin:         {0.6, "ranges of a number are harder to read"},
	attribute.MonthOfYear: {0.5, "a season is rarely the point"},
	attribute.Hour:        {0.9, "the time of day is a detail"},
}

// plainness marks down each thing that a reader must have explained.
func plainness(c *attribute.Column) Marks {
	const fewOwners = 15
	perStep := 0.85
	if c.MultiValued*10 > c.Support {
		perStep = 0.65 // a fact with several neighbours is a mixture of theirs
	}
	if len(c.Path) == 2 && (IsTime(c) && c.Path[0] == qb+"dataSet" || c.Path[0] == ofSlice && c.Derivation() == "" && !c.Classifies) {
		return nil // a cube may state once what holds for many observations
	}
	nameless := len(c.Path) - 1 - c.Neighbours
	marks := Marks{}.With(math.Pow(perStep, float64(c.Neighbours))*math.Pow(0.98, float64(nameless)), quoted(c.Label)+" is reached by a path")
	marks = marks.With(math.Pow(0.985, float64(min(3, strings.Count(c.LeafLabel, " ")))), quoted(c.Label)+" is long")
	if mark, ok := derivationMarks[c.Derivation()]; ok {
		marks = append(marks, mark)
	}
	if c.Classifies {
		marks = marks.With(math.Pow(0.5, float64(len(c.Path))), "classes say more of the schema than of the things")
	}
	if isInverse(c) && (IsCount(c) || strings.ContainsAny(c.Label, "(“") || strings.HasSuffix(c.LeafLabel, " of")) {
		marks = marks.With(0.35, quoted(c.Label)+" follows a link backwards, and is better told from its other end")
	}
	if len(c.Path) > 1 && strings.Contains(c.Label, "“") {
		marks = marks.With(0.4, quoted(c.Label)+" is hard to put into words")
	}
	if len(c.Path) > 1 && slices.Contains(c.Path[:len(c.Path)-1], c.Leaf()) {
		marks = marks.With(0.3, quoted(c.Label)+" takes one link twice")
	}
	if c.Neighbours > 0 && c.Owners < fewOwners {
		marks = marks.With(0.6, quoted(c.Label)+" belongs to a handful of neighbours")
	}
	return append(marks, doubtsOfMeaning(c)...)
}
