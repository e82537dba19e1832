package label

import (
	"regexp"
	"slices"
	"strings"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/rdf"
	"github.com/spade/spade/internal/sparql"
)

// A SetName is what a fact set is called.
type SetName struct {
	Label string // on its own: "Launch"
	Title string // in a title: "launches", "items with occupation painter"
	One   string // in a sentence: "launch"
	Many  string // "launches", "items"
}

// OfSet names a fact set by its class, or else by what its members have.
func (l *Labeler) OfSet(set graph.FactSet) (SetName, error) {
	if class := set.Selector.Class; class != "" {
		return l.ofClass(class)
	}
	name := SetName{One: "resource", Many: "resources"}
	noun, err := l.commonNoun(set)
	switch {
	case err != nil:
		return name, err
	case l.wikibase != nil:
		name = SetName{One: "item", Many: "items"}
	case noun != "":
		name = SetName{One: noun, Many: Plural(noun)}
	}
	switch s := set.Selector; {
	case s.Where != "":
		name.Title, err = l.ofPattern(name.Many, s.Where)
	case len(s.Having) > 0:
		name.Title, err = l.having(name.Many, s.Having)
	case len(set.Hints) > 0 && !slices.Contains(l.graph.Properties(), set.Hints[0]):
		var classes []string
		classes, err = l.Of(set.Hints...)
		name.Title = name.Many + " of type " + human.List(classes)
	default:
		name.Title, err = l.having(name.Many, set.Hints)
	}
	name.Label = Capital(name.Title)
	if noun != "" && set.Selector.Node != "" {
		name.Title = name.Many // the label still tells it from other sets
	}
	return name, err
}

// commonNoun returns the word that all members' IRIs have in their path, such as
// "laureate" in http://example.org/laureate/162, or "" if none says what they are.
func (l *Labeler) commonNoun(set graph.FactSet) (string, error) {
	const most = 100_000 // members whose IRIs are worth reading for one word
	if l.wikibase != nil || set.Members == nil || set.Members.IsEmpty() || set.Members.GetCardinality() > most {
		return "", nil
	}
	terms, err := l.graph.Terms(set.Members.ToArray())
	if err != nil {
		return "", err
	}
	common := terms[0].Value
	for _, t := range terms {
		for !strings.HasPrefix(t.Value, common) {
			common = common[:len(common)-1]
		}
	}
	folder := namedFolder.FindStringSubmatch(common)
	if folder == nil || slices.Contains(commonplaces, strings.ToLower(folder[1])) {
		return "", nil
	}
	return Lower(rdf.Readable(folder[1])), nil
}

var (
	// namedFolder takes a word that follows another folder, since the first one
	// usually names the data set.
	namedFolder  = regexp.MustCompile(`^[a-z]+://[^/]+/.+/([A-Za-z]{3,})/[^/]*$`)
	commonplaces = strings.Fields("resource resources entity entities item items thing node data dataset instance instances ontology vocab terms page wiki rdf")
)

func (l *Labeler) ofClass(class string) (SetName, error) {
	labels, err := l.Of(class)
	if err != nil {
		return SetName{}, err
	}
	one := Lower(labels[0])
	if !IsNoun(one) {
		one = "“" + one + "” record"
	}
	many := one // our grammar is English only
	if len(l.languages) == 0 || primary(l.languages[0]) == "en" {
		many = Plural(one)
	}
	if IsOpaque(class, labels[0]) {
		return SetName{Label: labels[0], Title: "members of " + labels[0], One: "member", Many: "members"}, nil
	}
	return SetName{Label: labels[0], Title: many, One: one, Many: many}, nil
}

func (l *Labeler) having(many string, iris []string) (string, error) {
	labels, err := l.Of(iris...)
	if err != nil || len(labels) == 0 {
		return many, err
	}
	for i := range labels {
		labels[i] = Property(labels[i])
	}
	return many + " with " + human.List(labels), nil
}

// ofPattern reads a pattern of one triple aloud. Any other has no short name.
func (l *Labeler) ofPattern(many, pattern string) (string, error) {
	var iris []string
	for t := range sparql.Tokens(pattern) {
		switch {
		case t.Kind == sparql.IRI:
			iris = append(iris, strings.Trim(t.Text, "<>"))
		case t.Kind != sparql.Space && t.Text != "." && t.Text != "?fact":
			return "matching " + many, nil
		}
	}
	if len(iris) != 2 || !strings.HasPrefix(pattern, "?fact") {
		return "matching " + many, nil
	}
	labels, err := l.Of(iris...)
	if err != nil {
		return "", err
	}
	return many + " with " + Property(labels[0]) + " “" + labels[1] + "”", nil
}

var bracketed = regexp.MustCompile(`<[^<>\s]+>`)

// InText replaces each IRI in angle brackets by its label.
func (l *Labeler) InText(text string) (labelled string, err error) {
	labelled = bracketed.ReplaceAllStringFunc(text, func(ref string) string {
		labels, failure := l.Of(strings.Trim(ref, "<>"))
		if failure != nil {
			err = failure
			return ref
		}
		return labels[0]
	})
	return labelled, err
}
