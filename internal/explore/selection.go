package explore

import (
	"fmt"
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

// A condition is a condition of the URL, resolved against the crawl.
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

// followsFrom reports whether every fact that meets other also meets c.
func (c condition) followsFrom(other condition) bool {
	return c.Attribute.ID() == other.Attribute.ID() && !slices.ContainsFunc(other.Keys, func(key rdf.Term) bool { return !slices.Contains(c.Keys, key) })
}

// resolve finds the set and the conditions of the view in the crawl.
func (req *request) resolve() (err error) {
	if req.Set == "" && len(req.sets) == 1 {
		req.Set = req.sets[0].Selector.ID()
	}
	if req.set = req.setOf(req.Set); req.set == nil && (req.Set != "" || len(req.Slice)+len(req.Only) > 0) {
		return badRequest("The parameter set must name one of the analysed sets, not %q.", req.Set)
	}
	if req.slice, err = req.conditions(req.Slice); err == nil {
		req.only, err = req.conditions(req.Only)
	}
	return err
}

func (c *openCrawl) setOf(id string) *analysis.ModelledSet {
	if i := slices.IndexFunc(c.sets, func(m *analysis.ModelledSet) bool { return m.Selector.ID() == id }); i >= 0 {
		return c.sets[i]
	}
	return nil
}

// column finds an attribute among the columns of a set. Others are refused, since the crawl
// may not have read their values.
func column(set *analysis.ModelledSet, id string) (*attribute.Column, error) {
	if i := slices.IndexFunc(set.Columns, func(c *attribute.Column) bool { return c.ID() == id }); i >= 0 {
		return set.Columns[i], nil
	}
	return nil, badRequest("The %s have no attribute %s.", set.Name.Many, id)
}

func (req *request) conditions(texts []string) ([]condition, error) {
	conditions := make([]condition, len(texts))
	for i, text := range texts {
		id, digests, ok := parseCondition(text)
		if !ok {
			return nil, badRequest("The condition %q is malformed: it lacks its value.", text)
		}
		c, err := column(req.set, id)
		if err == nil {
			c, err = req.whole.Dimension(req.Set, c.Attribute)
		}
		if err != nil {
			return nil, err
		}
		if conditions[i] = newCondition(c, digests); len(conditions[i].Keys) == 0 {
			return nil, req.noSuchValue(c)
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

func (req *request) noSuchValue(c *attribute.Column) error {
	if req.set.Sampled {
		return badRequest("Spade read a sample of the %s, and none in it has that value of “%s”.", req.set.Name.Many, c.Label)
	}
	return badRequest("None of the %s has that value of “%s”. The data may have changed since this address was made.", req.set.Name.Many, c.Label)
}

// within returns the analysis of the request's set under the conditions.
func (req *request) within(conditions ...[]condition) *analysis.Analysis {
	return req.whole.Part(req.Set, sliceRequests(slices.Concat(conditions...))...)
}

func sliceRequests(conditions []condition) []analysis.SliceRequest {
	all := make([]analysis.SliceRequest, len(conditions))
	for i, c := range conditions {
		all[i] = c.SliceRequest
	}
	return all
}

// searchConditions returns the conditions of Only that apply to a search. None do in a data
// cube: they would leave a single observation, and each finding chooses its own.
func (req *request) searchConditions() []condition {
	if req.set != nil && req.set.Kind == model.Observations {
		return nil
	}
	return req.only
}

// lastStep splits the slice into the conditions of the last click and those before it.
func (req *request) lastStep() (before, picked []condition) {
	n := max(0, len(req.slice)-max(1, req.Picked))
	return req.slice[:n], req.slice[n:]
}

// viewOf returns the view that selects the facts of an insight, and charts its attributes.
func (req *request) viewOf(in *insight.Insight) view {
	b := req.selectionOnly()
	b.Set, b.Only = in.FactSet.ID, nil
	for _, c := range in.Slice[len(req.whole.Slice)+len(req.slice):] { // the model's own conditions come last
		b.Only = append(b.Only, formatCondition(c.ID, req.found.Stated(in, c.ID, c.Keys...)...))
	}
	for _, d := range in.Dimensions {
		b.By = append(b.By, d.ID)
	}
	// A finding drops the groups that are totals, but its slice has no condition that says so.
	for d, id := range b.By {
		levels := termStrings(req.setOf(b.Set).Levels(id))
		if in.Rank > 0 && levels != nil && !slices.ContainsFunc(in.Groups, func(g insight.Group) bool { return !slices.Contains(levels, g.Keys[d]) }) {
			b.Only = append(b.Only, formatCondition(id, levels...))
		}
	}
	if in.Measure != nil {
		b.Measure, b.Function = in.Measure.ID, string(in.Function)
	}
	return b
}

// linker links each group of an insight to its slice.
func (req *request) linker(in *insight.Insight) page.Linker {
	const few = 8 // with fewer facts, link to their table and not to a search
	from, set := req.viewOf(in), req.setOf(in.FactSet.ID)
	facts := make(map[string]int, len(in.Groups))
	for _, g := range in.Groups {
		facts[strings.Join(g.Keys, " ")] = g.Facts
	}
	return func(keys []string) string {
		to := from
		for d, key := range keys {
			to.Slice = with(to.Slice, formatCondition(from.By[d], req.found.Stated(in, from.By[d], key)...))
		}
		if to.Picked = len(keys); facts[strings.Join(keys, " ")] < few && set.Kind != model.Observations {
			return to.At("/facts")
		}
		return to.At("/")
	}
}

func termStrings(terms []rdf.Term) (keys []string) {
	for _, term := range terms {
		keys = append(keys, term.String())
	}
	return keys
}
