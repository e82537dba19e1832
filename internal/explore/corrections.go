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

// A choiceKind is a parameter that holds choices, with the format that describes one. The
// format takes the name of the subject, and then its value if it has one.
type choiceKind struct{ parameter, words string }

var choiceKinds = []choiceKind{
	{"dismiss", "Hide the finding: %s"},
	{"exclude", "Hide all findings about “%s”"},
	{"ignore", "Do not analyse “%s”"},
	{"role", "Read “%s” as: %s"},
	{"unit", "“%s” is in %s"},
	{"missing", "In “%s”, “%s” stands for no value"},
	{"total", "In “%s”, “%s” is the total of the others"},
	{"name", "Name things by “%s”"},
}

func (k choiceKind) list(v *view) *[]string { return v.parameters()[k.parameter].list }

func (k choiceKind) hasValue() bool { return strings.Count(k.words, "%s") == 2 }

func (v view) countChoices() (n int) {
	for _, k := range choiceKinds {
		n += len(*k.list(&v))
	}
	return n
}

// roleWords describe roles to a reader. The other roles are shown by name.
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
	layout
	// Choices link to this page with that choice undone.
	Choices []link
	TOML    string

	Sets, Property, As menu
	Keep               view
	Name, Ignore       string
	Conclusions        []model.Conclusion
	Attributes         []propertyRow
}

// A propertyRow shows how the model interprets one property.
type propertyRow struct{ Name, Role, Share, Use, Hide string }

func (s *server) showCorrections(req *request) error {
	here := req.choicesOnly()
	here.Set = req.Set
	p := correctionsPage{
		layout: s.layout(req, "Corrections"), Choices: s.undoLinks(req, here), Keep: here,
		Sets: newMenu("set", "Look at", req.Set, req.setOptions()), Name: human.Line(req.set.Name.Title), Conclusions: req.set.Conclusions,
	}
	if len(p.Choices) > 0 {
		text, err := toml.Marshal(req.choices)
		if err != nil {
			return err
		}
		p.TOML = strings.TrimSpace(string(text))
	}
	if class := req.set.Selector.Class; class != "" && req.set.Kind != model.Ignored {
		ignored := here
		ignored.Ignore = with(req.Ignore, rdf.NewIRI(class).String())
		p.Ignore = ignored.At("/corrections")
	}
	var properties optionGroup
	for _, c := range req.set.Columns {
		if _, inverse := attribute.Inverse(c.Leaf()); inverse || c.Derivation() != "" || c.Times != nil || c.IsSelf() || c.Neighbours > 0 {
			continue
		}
		properties.Options = append(properties.Options, option{Value: rdf.NewIRI(c.Leaf()).String(), Text: c.Label})
		p.Attributes = append(p.Attributes, req.newPropertyRow(c, here))
	}
	slices.SortStableFunc(p.Attributes, func(a, b propertyRow) int { return strings.Compare(strings.ToLower(a.Name), strings.ToLower(b.Name)) })
	p.Property, p.As = newMenu("property", "The attribute", "", sortedByText(properties)), s.correctionMenu()
	return req.show("corrections", p)
}

func (req *request) newPropertyRow(c *attribute.Column, here view) propertyRow {
	r := propertyRow{Name: human.Line(c.Label), Role: roleInWords(c.Role), Share: human.Percent(float64(c.Support) / float64(req.set.Size()))}
	used := slices.ContainsFunc(req.set.Columns, func(other *attribute.Column) bool {
		return (other.Dimension != nil || other.Measure != nil) && other.Involves(c.Attribute)
	})
	switch {
	case slices.Contains(req.Exclude, c.ID()):
		r.Use = "hidden by you"
	case used:
		here.Exclude = with(req.Exclude, c.ID())
		r.Hide = here.At("/corrections")
	default:
		r.Use = "not used: " + human.Line(cmp.Or(c.Unread, c.NotDimension))
	}
	return r
}

func (s *server) correctionMenu() menu {
	roles := optionGroup{Heading: "Is really"}
	for _, role := range s.Roles {
		roles.Options = append(roles.Options, option{Value: "role=" + string(role), Text: "is " + roleInWords(role)})
	}
	return newMenu("as", "Correction", "", roles, optionGroup{Heading: "Or", Options: []option{
		{Value: "unit", Text: "has the unit…"},
		{Value: "missing", Text: "has a value that stands for none…"},
		{Value: "total", Text: "has a value that is the total of the others…"},
		{Value: "name", Text: "gives things their names"},
	}})
}

// undoLinks describes each choice, with a link that undoes it.
func (s *server) undoLinks(req *request, here view) (links []link) {
	for _, k := range choiceKinds {
		for _, item := range *k.list(&here) {
			undone := here
			*k.list(&undone) = without(*k.list(&here), item)
			text := fmt.Sprintf(k.words, s.nameOf(req, item))
			if subject, value, ok := strings.Cut(item, ">="); ok && k.hasValue() {
				text = fmt.Sprintf(k.words, s.nameOf(req, subject+">"), value)
			} else if k.hasValue() {
				text = k.parameter + " " + item // not in the form that this page writes
			}
			links = append(links, link{Text: human.Line(text), To: undone.At("/corrections")})
		}
	}
	return links
}

// nameOf returns the name of a finding, a set, an attribute or a property, or else its ID.
func (s *server) nameOf(req *request, id string) string {
	if set := req.setOf(id); set != nil {
		return set.Name.Title
	}
	for _, set := range req.sets {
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

// correct adds the correction that the form sent to the choices, and redirects.
func (s *server) correct(req *request) error {
	parameter, value, isRole := strings.Cut(req.As, "=")
	if !isRole {
		value = strings.TrimSpace(req.Value)
	}
	i := slices.IndexFunc(choiceKinds, func(k choiceKind) bool { return k.parameter == parameter })
	if i < 0 || req.Property == "" {
		return badRequest("A correction needs an attribute, and what is to be said of it.")
	}
	to := req.choicesOnly()
	to.Set = req.Set
	list, item := choiceKinds[i].list(&to), req.Property
	if choiceKinds[i].hasValue() {
		if value == "" {
			return badRequest("That correction needs a value. Go back, and type it into the last field.")
		}
		item += "=" + value
	}
	// A property has one role and one unit.
	*list = with(slices.DeleteFunc(slices.Clone(*list), func(other string) bool {
		return other == item || (isRole || parameter == "unit") && strings.HasPrefix(other, req.Property+"=")
	}), item)
	return req.redirect(to.At("/corrections"))
}
