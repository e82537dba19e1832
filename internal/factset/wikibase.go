package factset

import (
	"errors"
	"maps"
	"slices"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/sparql"
	"github.com/spade/spade/internal/wikibase"
)

func subclassesPattern(class string, w *wikibase.Site) graph.Pattern {
	return graph.Pattern{Lines: []string{w.InstancePattern("?fact", class)}, Repeats: true}
}

// addSubclasses extends the set of a Wikibase class by "subclass of".
func (x *Index) addSubclasses(set graph.FactSet) graph.FactSet {
	w := x.schema.Wikibase
	root, err := x.graph.Lookup([]string{set.Selector.Class})
	x.fail(err)
	classes := roaring.BitmapOf(slices.Collect(maps.Values(root))...)
	for known := 0; known < size(classes); {
		known = size(classes)
		classes.Or(x.pointingAt(w.SubclassOf, classes))
	}
	if members := x.pointingAt(w.InstanceOf, classes); size(members) > set.Total {
		set.Members, set.Total = members, size(members)
		set.Pattern = subclassesPattern(set.Selector.Class, w)
	}
	return set
}

func (x *Index) pointingAt(property string, objects *roaring.Bitmap) *roaring.Bitmap {
	e, subjects := x.edgesOf(property), roaring.New()
	for i, o := range e.Objects {
		if n, ok := o.Node(); ok && objects.Contains(n) {
			subjects.Add(e.Subjects[i])
		}
	}
	return subjects
}

func statementsPattern(sel graph.Selector, survey graph.Survey) (graph.Pattern, error) {
	w := survey.Schema.Wikibase
	if w == nil {
		return graph.Pattern{}, errors.New("only a Wikibase has statements")
	}
	subjects, err := Pattern(sel.Subjects(), survey)
	p := graph.Pattern{Repeats: subjects.Repeats}
	for _, line := range subjects.Lines {
		p.Lines = append(p.Lines, sparql.Renaming{"?fact": "?fact_subject"}.Apply(line))
	}
	p.Lines = append(p.Lines, w.StatementPattern("?fact_subject", sel.Statements, "?fact")...)
	return p, err
}

// WithOffered adds to selectors the sets of statements that a crawl offers about them.
func WithOffered(selectors []graph.Selector, crawled []graph.FactSet) []graph.Selector {
	all := slices.Clone(selectors)
	for _, set := range crawled {
		if set.Offered && slices.ContainsFunc(selectors, SameAs(set.Selector.Subjects())) {
			all = append(all, set.Selector)
		}
	}
	return Unique(all)
}
