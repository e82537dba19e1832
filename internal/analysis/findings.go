package analysis

import (
	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/question"
)

// Findings are the result of a search, and the stated values behind each merged key.
type Findings struct {
	*insight.Result
	merged map[mergedKey][]string
}

type mergedKey struct{ insight, attribute, key string }

// noteMerged keeps the keys that a finding counts as one, such as two spellings of a name.
func (r *Findings) noteMerged(f *question.Finding) {
	note := func(c *attribute.Column) {
		for _, same := range c.Dimension.Merged {
			r.merged[mergedKey{f.ID(), c.ID(), same[0].String()}] = spell(same)
		}
	}
	for _, c := range f.Dimensions {
		note(c)
	}
	for _, held := range f.Set.Slice {
		note(held.Column)
	}
}

// Stated returns the values that facts have, for some keys that one of the insights
// has for an attribute. Without findings, each key stands for itself.
func (r *Findings) Stated(in *insight.Insight, attribute string, keys ...string) (stated []string) {
	if r == nil {
		return keys
	}
	for _, key := range keys {
		if same, ok := r.merged[mergedKey{in.ID, attribute, key}]; ok {
			stated = append(stated, same...)
		} else {
			stated = append(stated, key)
		}
	}
	return stated
}
