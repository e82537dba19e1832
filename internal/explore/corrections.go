package explore

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/model"
	"github.com/spade/spade/rdf"
)

// A kind is one kind of choice, by its parameter. Its words have a place for the
// name of its subject, and one for its value if it has any.
type kind struct{ parameter, words string }

var kinds = []kind{
	{"dismiss", "Hide the finding: %s"},
	{"exclude", "Hide all findings about “%s”"},
	{"ignore", "Do not analyse “%s”"},
	{"role", "Read “%s” as: %s"},
	{"unit", "“%s” is in %s"},
	{"missing", "In “%s”, “%s” stands for no value"},
	{"total", "In “%s”, “%s” is the total of the others"},
	{"name", "Name things by “%s”"},
}

func (k kind) list(v *view) *[]string { return v.parameters()[k.parameter].list }

func (k kind) hasValue() bool { return strings.Count(k.words, "%s") == 2 }

func (v view) countChoices() (n int) {
	for _, k := range kinds {
		n += len(*k.list(&v))
	}
	return n
}

// roleWords explain the roles whose names do not.
var roleWords = map[attribute.Role]string{
	attribute.Amount: "an amount", attribute.CalendarYear: "a year", attribute.Date: "a date", attribute.Category: "a category",
	attribute.Code: "a code, such as a postcode", attribute.Reference: "a link to other things", attribute.Identifier: "an identifier",
	attribute.Name: "a name", attribute.Text: "prose", attribute.Link: "a link to a page or a file", attribute.Coordinate: "a coordinate",
	attribute.Bookkeeping:       "bookkeeping, about the record",
	attribute.Role(model.Flow):  "an amount that adds up, as sales do",
	attribute.Role(model.Stock): "an amount that adds up, but not over time",
	attribute.Role(model.Rate):  "an amount that never adds up, as a price",
	"series":                    "what tells series apart that must not be mixed",
}

func roleInWords(role attribute.Role) string { return cmp.Or(roleWords[role], string(role)) }

type correctionsPage struct {
	frame
	// Choices lead to the page without them.
	Choices []link
	TOML    string

	Sets, Property, As menu
	Keep               view
	Name, Ignore       string
	Conclusions        []model.Conclusion
	Attributes         []reading
}

// A reading is what Spade makes of one property.
type reading struct{ Name, Role, Share, Use, Hide string }

func (s *server) showCorrections(v *visit) error {
	here := v.home()
	here.Set = v.Set
	p := correctionsPage{
		frame: s.frame(v, "Corrections"), Choices: s.undoable(v, here), Keep: here,
		Sets: newMenu("set", "Look at", v.Set, v.setOptions()), Name: human.Line(v.set.Name.Title), Conclusions: v.set.Conclusions,
	}
	if len(p.Choices) > 0 {
		text, err := toml.Marshal(v.choices)
		if err != nil {
			return err
		}
		p.TOML = strings.TrimSpace(string(text))
	}
	if class := v.set.Selector.Class; class != "" && v.set.Kind != model.Ignored {
		ignored := here
		ignored.Ignore = with(v.Ignore, rdf.NewIRI(class).String())
		p.Ignore = ignored.At("/corrections")
	}
	var properties group
	for _, c := range v.set.Columns {
		if _, inverse := attribute.Inverse(c.Leaf()); inverse || c.Derivation() != "" || c.Times != nil || c.IsSelf() || c.Neighbours > 0 {
			continue
		}
		properties.Options = append(properties.Options, option{Value: rdf.NewIRI(c.Leaf()).String(), Text: c.Label})
		p.Attributes = append(p.Attributes, v.newReading(c, here))
	}
	slices.SortStableFunc(p.Attributes, func(a, b reading) int { return strings.Compare(strings.ToLower(a.Name), strings.ToLower(b.Name)) })
	p.Property, p.As = newMenu("property", "The attribute", "", sorted(properties)), s.correctionMenu()
	return v.show("corrections", p)
}

func (v *visit) newReading(c *attribute.Column, here view) reading {
	r := reading{Name: human.Line(c.Label), Role: roleInWords(c.Role), Share: human.Percent(float64(c.Support) / float64(v.set.Size()))}
	used := slices.ContainsFunc(v.set.Columns, func(other *attribute.Column) bool {
		return (other.Dimension != nil || other.Measure != nil) && other.Involves(c.Attribute)
	})
	switch {
	case slices.Contains(v.Exclude, c.ID()):
		r.Use = "hidden by you"
	case used:
		here.Exclude = with(v.Exclude, c.ID())
		r.Hide = here.At("/corrections")
	default:
		r.Use = "not used: " + human.Line(cmp.Or(c.Unread, c.NotDimension))
	}
	return r
}

func (s *server) correctionMenu() menu {
	roles := group{Heading: "Is really"}
	for _, role := range s.Roles {
		roles.Options = append(roles.Options, option{Value: "role=" + string(role), Text: "is " + roleInWords(role)})
	}
	return newMenu("as", "Correction", "", roles, group{Heading: "Or", Options: []option{
		{Value: "unit", Text: "has the unit…"},
		{Value: "missing", Text: "has a value that stands for none…"},
		{Value: "total", Text: "has a value that is the total of the others…"},
		{Value: "name", Text: "gives things their names"},
	}})
}

// undoable puts each choice into words.
func (s *server) undoable(v *visit, here view) (links []link) {
	for _, k := range kinds {
		for _, item := range *k.list(&here) {
			undone := here
			*k.list(&undone) = without(*k.list(&here), item)
			text := fmt.Sprintf(k.words, s.nameOf(v, item))
			if subject, value, ok := strings.Cut(item, ">="); ok && k.hasValue() {
				text = fmt.Sprintf(k.words, s.nameOf(v, subject+">"), value)
			} else if k.hasValue() {
				text = k.parameter + " " + item // written by hand
			}
			links = append(links, link{Text: human.Line(text), To: undone.At("/corrections")})
		}
	}
	return links
}

// nameOf returns the name of a finding, a set, an attribute or a property, or else its ID.
func (s *server) nameOf(v *visit, id string) string {
	if set := v.setOf(id); set != nil {
		return set.Name.Title
	}
	for _, set := range v.sets {
		for _, c := range set.Columns {
			if c.ID() == id {
				return c.Label
			} else if c.Derivation() == "" && "<"+c.Leaf()+">" == id {
				return c.LeafLabel
			}
		}
	}
	name, _ := s.names.get(id)
	return cmp.Or(name, id)
}

// correct moves the fields of the form among the choices.
func (s *server) correct(v *visit) error {
	parameter, value, isRole := strings.Cut(v.As, "=")
	if !isRole {
		value = strings.TrimSpace(v.Value)
	}
	i := slices.IndexFunc(kinds, func(k kind) bool { return k.parameter == parameter })
	if i < 0 || v.Property == "" {
		return badRequest("A correction needs an attribute, and what is to be said of it.")
	}
	to := v.home()
	to.Set = v.Set
	list, item := kinds[i].list(&to), v.Property
	if kinds[i].hasValue() {
		if value == "" {
			return badRequest("That correction needs a value. Go back, and type it into the last field.")
		}
		item += "=" + value
	}
	// A property has one role and one unit.
	*list = with(slices.DeleteFunc(slices.Clone(*list), func(other string) bool {
		return other == item || (isRole || parameter == "unit") && strings.HasPrefix(other, v.Property+"=")
	}), item)
	return v.redirect(to.At("/corrections"))
}
