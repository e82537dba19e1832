package analysis

import (
	"cmp"
	"slices"
	"strings"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/label"
	"github.com/spade/spade/internal/model"
)

// isWellFilled reports whether c is a property that many of the facts have.
func isWellFilled(set *aggregate.FactSet, c *attribute.Column) bool {
	_, inverse := attribute.Inverse(c.Path[0])
	own := len(c.Path) == 1 || c.Neighbours == 0
	return own && !inverse && !c.IsSelf() && len(c.Derivations) == 0 && c.Support*4 >= set.Size()
}

// readingWarnings names the properties whose values could not be read, or could be
// read in two ways.
func readingWarnings(sets []*aggregate.FactSet) []string {
	var warnings []string
	for _, set := range sets {
		for _, c := range set.Columns {
			for _, note := range slices.Concat(c.Doubts, unreadWarning(c)) {
				if isWellFilled(set, c) && !slices.Contains(warnings, note) {
					warnings = append(warnings, note)
				}
			}
		}
	}
	return warnings
}

// unreadWarning says so if the values of c look like amounts or dates, but are not read as such.
func unreadWarning(c *attribute.Column) []string {
	if c.Unread == "" {
		return nil
	}
	return []string{"The values of “" + c.Label + "” could not be read: " + c.Unread + "."}
}

// unusedProperties lists the well-filled properties of the central sets that no
// question saw, in any form.
func unusedProperties(m *model.Model) []insight.Candidate {
	const central, most = 0.5, 20
	var unused []insight.Candidate
	for _, set := range m.Sets {
		for _, c := range set.Columns {
			used := slices.ContainsFunc(set.Columns, func(other *attribute.Column) bool {
				return (other.Dimension != nil || other.Measure != nil) && other.Involves(c.Attribute)
			})
			if set.Centrality >= central && isWellFilled(set.FactSet, c) && !used && c.Role != attribute.Name && !c.Classifies && len(unused) < most {
				unused = append(unused, insight.Candidate{Title: label.Capital(c.Label) + " of " + set.Name.Title, Reason: cmp.Or(c.Unread, c.NotDimension)})
			}
		}
	}
	return unused
}

// optionWarnings says where an option could not do what it was meant to.
func optionWarnings(sets []*aggregate.FactSet, o Options) []string {
	var warnings []string
	if o.EarlyStop && o.Score == Surprise {
		warnings = append(warnings, "--early-stop has no effect on the surprise score: every aggregate was evaluated.")
	}
	if o.Score != Surprise && (len(o.Questions) > 0 || o.Explain) {
		warnings = append(warnings, "--question and --explain have no effect on the "+o.Score+" score.")
	}
	for _, excluded := range o.Exclude {
		if len(involving(sets, excluded)) == 0 {
			warnings = append(warnings, "--exclude "+excluded.ID()+" matches no attribute.")
		}
	}
	for _, wanted := range o.With {
		switch columns := involving(sets, wanted); {
		case len(columns) == 0:
			warnings = append(warnings, "--with "+wanted.ID()+" matches no attribute that the search uses; spade aggregate takes any.")
		case !slices.ContainsFunc(columns, func(c *attribute.Column) bool { return c.Dimension != nil || c.Measure != nil }):
			warnings = append(warnings, "--with "+wanted.ID()+" was passed over ("+columns[0].NotDimension+"); spade aggregate takes any attribute.")
		}
	}
	return warnings
}

func involving(sets []*aggregate.FactSet, a attribute.Attribute) []*attribute.Column {
	var columns []*attribute.Column
	for _, set := range sets {
		for _, c := range set.Columns {
			if c.Involves(a) {
				columns = append(columns, c)
			}
		}
	}
	return columns
}

// AwaitsEndpoint reports whether the endpoint was not asked for figures that would
// have replaced those of a sample.
func AwaitsEndpoint(warnings []string) bool {
	return slices.ContainsFunc(warnings, func(w string) bool { return strings.HasSuffix(w, notAsked+".") })
}
