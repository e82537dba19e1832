package export

import (
	"testing"

	"github.com/spade/spade/internal/analysis"
)

func TestJoin(t *testing.T) {
	for name, c := range map[string]struct {
		column analysis.Column
		texts  []string
		want   string
	}{
		"no value":                   {analysis.Column{}, nil, ""},
		"a bar in the only value":    {analysis.Column{}, []string{`a|b\c`}, `a|b\c`},
		"a bar among several values": {analysis.Column{Several: true}, []string{`a|b`, `c\`}, `a\|b | c\\`},
		"one value of such a column": {analysis.Column{Several: true}, []string{`a | b`}, `a \| b`},
		"a negative number":          {analysis.Column{Numeric: true}, []string{"-1.5"}, "-1.5"},
		"several, one negative":      {analysis.Column{Numeric: true, Several: true}, []string{"-1", "2"}, "'-1 | 2"},
		"a formula":                  {analysis.Column{}, []string{"=1+1"}, "'=1+1"},
		"control characters":         {analysis.Column{}, []string{"a\x1b[2J\nb"}, "a\uFFFD[2J\nb"},
	} {
		var values []analysis.Value
		for _, text := range c.texts {
			values = append(values, analysis.Value{Text: text})
		}
		if got := (column{Column: &c.column}).join(values, func(v analysis.Value) string { return v.Text }); got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}
