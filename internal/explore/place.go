package explore

import (
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/analysis"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/model"
	"github.com/spade/spade/internal/report/page"
	"github.com/spade/spade/rdf"
)

// A condition is one of an address, as the crawl knows it.
type condition struct {
	analysis.SliceRequest
	name, value string // of the attribute and of its keys, in words
}

func (c condition) String() string {
	if c.Attribute.IsSelf() {
		return c.value
	}
	return c.name + ": " + c.value
}

func (c condition) followsFrom(other condition) bool {
	return c.Attribute.ID() == other.Attribute.ID() && !slices.ContainsFunc(other.Keys, func(key rdf.Term) bool { return !slices.Contains(c.Keys, key) })
}

// resolve finds the set and the conditions of the view in the crawl.
func (v *visit) resolve() (err error) {
	if v.Set == "" && len(v.sets) == 1 {
		v.Set = v.sets[0].Selector.ID()
	}
	if v.set = v.setOf(v.Set); v.set == nil && (v.Set != "" || len(v.Slice)+len(v.Only) > 0) {
		return badRequest("The parameter set must name one of the analysed sets, not %q.", v.Set)
	}
	if v.slice, err = v.conditions(v.Slice); err == nil {
		v.only, err = v.conditions(v.Only)
	}
	return err
}

func (c *openCrawl) setOf(id string) *analysis.Meaning {
	if i := slices.IndexFunc(c.sets, func(m *analysis.Meaning) bool { return m.Selector.ID() == id }); i >= 0 {
		return c.sets[i]
	}
	return nil
}

// column finds an attribute in a set's catalog. The explorer takes no other, since
// the crawl may not have read its values.
func column(set *analysis.Meaning, id string) (*attribute.Column, error) {
	if i := slices.IndexFunc(set.Columns, func(c *attribute.Column) bool { return c.ID() == id }); i >= 0 {
		return set.Columns[i], nil
	}
	return nil, badRequest("The %s have no attribute %s.", set.Name.Many, id)
}

func (v *visit) conditions(texts []string) ([]condition, error) {
	conditions := make([]condition, len(texts))
	for i, text := range texts {
		id, digests, ok := cutCondition(text)
		if !ok {
			return nil, badRequest("The condition %q is malformed: it lacks its value.", text)
		}
		c, err := column(v.set, id)
		if err == nil {
			c, err = v.whole.Dimension(v.Set, c.Attribute)
		}
		if err != nil {
			return nil, err
		}
		if conditions[i] = newCondition(c, digests); len(conditions[i].Keys) == 0 {
			return nil, v.noSuchValue(c)
		}
	}
	return conditions, nil
}

func newCondition(c *attribute.Column, digests []string) condition {
	const named = 3
	slices.Sort(digests)
	found := condition{SliceRequest: analysis.SliceRequest{Attribute: c.Attribute}, name: human.Line(c.Label)}
	var labels []string
	for code, key := range c.Dimension.Keys {
		if _, wanted := slices.BinarySearch(digests, digest(key.String())); wanted {
			found.Keys, labels = append(found.Keys, key), append(labels, human.Line(c.Dimension.Labels[code]))
		}
	}
	if found.value = strings.Join(labels, " or "); len(labels) > named {
		found.value = fmt.Sprintf("%s or one of %s others", labels[0], human.Int(len(labels)-1))
	}
	return found
}

func (v *visit) noSuchValue(c *attribute.Column) error {
	if v.set.Sampled {
		return problem{http.StatusBadRequest, fmt.Sprintf("Spade read a sample of the %s, and none in it has that value of “%s”.", v.set.Name.Many, c.Label)}
	}
	return badRequest("None of the %s has that value of “%s”. The data may have changed since this address was made.", v.set.Name.Many, c.Label)
}

// within returns the analysis of the visit's set under some conditions.
func (v *visit) within(conditions ...[]condition) *analysis.Analysis {
	return v.whole.Part(v.Set, requests(slices.Concat(conditions...))...)
}

func requests(conditions []condition) []analysis.SliceRequest {
	all := make([]analysis.SliceRequest, len(conditions))
	for i, c := range conditions {
		all[i] = c.SliceRequest
	}
	return all
}

// searched returns the conditions of the chart that findings keep to. In a cube those
// would leave one observation, and each finding chooses its own.
func (v *visit) searched() []condition {
	if v.set != nil && v.set.Kind == model.Observations {
		return nil
	}
	return v.only
}

// lastStep splits the trail before the bar or the cell that was picked last.
func (v *visit) lastStep() (before, picked []condition) {
	n := max(0, len(v.slice)-max(1, v.Picked))
	return v.slice[:n], v.slice[n:]
}

// behind returns the view of the facts that an insight counts, with its attributes.
func (v *visit) behind(in *insight.Insight) view {
	b := v.here()
	b.Set, b.Only = in.FactSet.ID, nil
	for _, c := range in.Slice[len(v.whole.Slice)+len(v.slice):] { // the model's own conditions come last
		b.Only = append(b.Only, spellCondition(c.ID, v.found.Stated(in, c.ID, c.Keys...)...))
	}
	for _, d := range in.Dimensions {
		b.By = append(b.By, d.ID)
	}
	// A finding leaves out the totals among its groups without a condition.
	for d, id := range b.By {
		levels := spellTerms(v.setOf(b.Set).Levels(id))
		if in.Rank > 0 && levels != nil && !slices.ContainsFunc(in.Groups, func(g insight.Group) bool { return !slices.Contains(levels, g.Keys[d]) }) {
			b.Only = append(b.Only, spellCondition(id, levels...))
		}
	}
	if in.Measure != nil {
		b.Measure, b.Function = in.Measure.ID, string(in.Function)
	}
	return b
}

// linker leads from each group of an insight into its slice.
func (v *visit) linker(in *insight.Insight) page.Linker {
	const few = 8 // facts, which are better listed than searched
	from, set := v.behind(in), v.setOf(in.FactSet.ID)
	facts := make(map[string]int, len(in.Groups))
	for _, g := range in.Groups {
		facts[strings.Join(g.Keys, " ")] = g.Facts
	}
	return func(keys []string) string {
		to := from
		for d, key := range keys {
			to.Slice = with(to.Slice, spellCondition(from.By[d], v.found.Stated(in, from.By[d], key)...))
		}
		if to.Picked = len(keys); facts[strings.Join(keys, " ")] < few && set.Kind != model.Observations {
			return to.At("/facts")
		}
		return to.At("/")
	}
}

func spellTerms(terms []rdf.Term) (keys []string) {
	for _, term := range terms {
		keys = append(keys, term.String())
	}
	return keys
}
