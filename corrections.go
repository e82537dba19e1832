package spade

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/spade/spade/internal/attribute"
)

// corrections are what the user knows better than the model, by IRI.
type corrections struct {
	attributes map[string]attribute.Correction // by property
	totals     map[string][]string             // the values of a property that add up the others
	names      []string                        // properties, best first
	ignored    []string                        // classes
}

// roles are those of an attribute, then the kinds of amount.
var roles = []attribute.Role{
	attribute.Amount, attribute.CalendarYear, attribute.Date, attribute.Category, attribute.Code, attribute.Reference,
	attribute.Identifier, attribute.Name, attribute.Text, attribute.Link, attribute.Coordinate, attribute.Bookkeeping,
	"flow", "stock", "rate", "series",
}

// checkCorrections finds malformed ones before the crawl that resolves their names.
func (o Options) checkCorrections() error {
	for _, text := range o.Roles {
		if _, role, _ := cutAssignment(text); role != "" && !slices.Contains(roles, attribute.Role(role)) {
			return usagef("--role %q: %q is no role; use one of %s", text, role, listOf(roles))
		}
	}
	return cmp.Or(
		checkAssignments("--role", "PROPERTY=ROLE", o.Roles, false),
		checkAssignments("--unit", "PROPERTY=UNIT", o.Units, false),
		checkAssignments("--missing", "PROPERTY=VALUE", o.Missing, true),
		checkAssignments("--total", "PROPERTY=VALUE", o.Totals, false),
	)
}

func listOf[T ~string](words []T) string {
	texts := make([]string, len(words))
	for i, word := range words {
		texts[i] = string(word)
	}
	return strings.Join(texts, ", ")
}

// corrections resolves the names in the options that correct the model.
func (p *plan) corrections() (corrections, error) {
	c := corrections{attributes: make(map[string]attribute.Correction), totals: make(map[string][]string)}
	for _, flag := range []struct {
		name  string
		texts []string
		apply func(property, value string) error
	}{
		{"--role", p.Roles, c.setRole},
		{"--unit", p.Units, c.setUnit},
		{"--missing", p.Missing, p.names.withValue(c.addMissing)},
		{"--total", p.Totals, p.names.withValue(c.addTotal)},
	} {
		for _, text := range flag.texts {
			name, value, _ := cutAssignment(text)
			property, err := p.names.iri("property", name)
			if err == nil {
				err = flag.apply(property, value)
			}
			if err != nil {
				return corrections{}, fmt.Errorf("%s: %w", flag.name, err)
			}
		}
	}
	var err error
	if c.names, err = p.names.iris("property", p.Names); err != nil {
		return corrections{}, fmt.Errorf("--name: %w", err)
	}
	if c.ignored, err = p.names.iris("class", p.Ignore); err != nil {
		return corrections{}, fmt.Errorf("--ignore: %w", err)
	}
	return c, nil
}

func (c corrections) setRole(property, role string) error {
	a := c.attributes[property]
	err := setOnce(&a.Role, attribute.Role(role), property)
	c.attributes[property] = a
	return err
}

func (c corrections) setUnit(property, unit string) error {
	a := c.attributes[property]
	err := setOnce(&a.Unit, unit, property)
	c.attributes[property] = a
	return err
}

func setOnce[T ~string](field *T, value T, property string) error {
	if *field != "" && *field != value {
		return usagef("<%s> is given both %q and %q; drop one of them", property, *field, value)
	}
	*field = value
	return nil
}

func (c corrections) addMissing(property, value string) {
	a := c.attributes[property]
	a.Missing = append(a.Missing, value)
	c.attributes[property] = a
}

func (c corrections) addTotal(property, value string) {
	c.totals[property] = append(c.totals[property], value)
}

// withValue returns add for a value as it was typed.
func (n namer) withValue(add func(property, value string)) func(property, typed string) error {
	return func(property, typed string) error {
		value, err := n.value(attribute.Attribute{Path: []string{property}}, typed)
		if err == nil {
			add(property, value)
		}
		return err
	}
}
