package explore

import (
	"testing"

	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/rdf"
)

func TestCondition_FollowsFrom(t *testing.T) {
	is := func(property string, values ...string) (c condition) {
		c.Attribute = attribute.Attribute{Path: []string{property}}
		for _, value := range values {
			c.Keys = append(c.Keys, rdf.NewText(value, ""))
		}
		return c
	}
	red, redOrBlue := is("x:colour", "red"), is("x:colour", "red", "blue")
	for name, c := range map[string]struct {
		given, then condition
		want        bool
	}{
		"itself":            {red, red, true},
		"a wider one":       {red, redOrBlue, true},
		"a narrower one":    {redOrBlue, red, false},
		"another value":     {red, is("x:colour", "blue"), false},
		"another attribute": {red, is("x:flag", "red"), false},
	} {
		if got := c.then.followsFrom(c.given); got != c.want {
			t.Errorf("%s: got %v", name, got)
		}
	}
}
