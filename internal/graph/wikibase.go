package graph

import (
	"regexp"
	"strings"

	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// UnknownValue is part of every IRI that a Wikibase gives for a value that
// exists but is not known. Such a value counts as missing.
const UnknownValue = "/.well-known/genid/"

// Subject leads from a statement to the item that it is about. A Wikibase has only
// the opposite link, so a crawl adds this one to the statements that it reads.
const Subject = vocab.RDF + "subject"

// Wikibase describes an installation of the software behind Wikidata.
type Wikibase struct {
	// Base begins every IRI of the installation: "http://www.wikidata.org/".
	Base string `json:"base"`
	// These are direct claims: wdt:P31, wdt:P279 and wdt:P585. Any may be empty.
	InstanceOf  string `json:"instanceOf"`
	SubclassOf  string `json:"subclassOf"`
	PointInTime string `json:"pointInTime,omitempty"`
	// Units holds the properties whose values are read in one unit. For these a
	// Graph has the amounts that the Unit describes, in place of the property's
	// own, which mix units.
	Units map[string]Unit `json:"units,omitempty"`
	// Dates holds the properties whose values a Graph has with their [Precision].
	Dates map[string]bool `json:"dates,omitempty"`
	// Upkeep holds the direct claims that are about the wiki rather than the world.
	Upkeep map[string]bool `json:"upkeep,omitempty"`
}

// A Form is one of the IRIs that a Wikibase has for each of its properties.
type Form string

// The forms, with their usual prefixes.
const (
	Entity         Form = "entity/"                          // wd:
	Direct         Form = "prop/direct/"                     // wdt:
	Statement      Form = "prop/"                            // p:
	MainValue      Form = "prop/statement/"                  // ps:
	MainNode       Form = "prop/statement/value/"            // psv:
	NormalizedNode Form = "prop/statement/value-normalized/" // psn:
	Qualifier      Form = "prop/qualifier/"                  // pq:
	QualifierNode  Form = "prop/qualifier/value/"            // pqv:
)

var propertyIRI = regexp.MustCompile(`^(entity/|prop/(?:[a-z-]+/)*)P[0-9]+$`)

// FormOf returns the form of a property's IRI, and "" for any other IRI.
func (w *Wikibase) FormOf(iri string) Form {
	rest, ok := strings.CutPrefix(iri, w.Base)
	if !ok || !strings.Contains(rest, "/P") {
		return ""
	}
	if match := propertyIRI.FindStringSubmatch(rest); match != nil {
		return Form(match[1])
	}
	return ""
}

// As returns a property in another form, and any other IRI as it is.
func (w *Wikibase) As(form Form, iri string) string {
	if from := w.FormOf(iri); from != "" {
		return w.Base + string(form) + iri[len(w.Base)+len(from):]
	}
	return iri
}

// Entity returns the entity that holds the label of a property, wd:P27 for
// wdt:P27, and any other IRI as it is.
func (w *Wikibase) Entity(iri string) string { return w.As(Entity, iri) }

// A Link leads from a subject to the value nodes of one property, which know
// what its simple values do not: the unit of an amount, the precision of a date.
type Link struct {
	Statement string `json:"statement"` // p:P2048; empty if the subject is itself a statement
	Value     string `json:"value"`     // psv:P2048 or pqv:P2048; in early crawls also psn:P2048
}

// LinkOf returns the link for a direct claim, a main value or a qualifier.
func (w *Wikibase) LinkOf(property string) Link {
	switch w.FormOf(property) {
	case Qualifier:
		return Link{Value: w.As(QualifierNode, property)}
	case MainValue:
		return Link{Value: w.As(MainNode, property)}
	default:
		return Link{Statement: w.As(Statement, property), Value: w.As(MainNode, property)}
	}
}

// Statements returns the SPARQL that leads from subject to its best-rank statements,
// and the variable that holds them: via, or subject if that is one already.
func (l Link) Statements(subject, via string) (lines []string, statement string) {
	if l.Statement == "" {
		return nil, subject
	}
	return []string{subject + " " + rdf.Ref(l.Statement) + " " + via + " .", via + " a " + rdf.Ref(vocab.Wikibase+"BestRank") + " ."}, via
}

// These match English labels: those of a property, and those of its classes, which on
// Wikidata all begin "Wikidata property".
var (
	upkeepProperty = regexp.MustCompile(`\b(Wiki(media|pedia|data|Project|source|voyage|quote|news|books|species)|Wiktionary)\b|^Commons |` +
		`main (category|template|topic)$|^category (for|of associated|combines|contains)\b|^related category$|(has|topic has) template$|^template has |` +
		`^described by source$|^different from$|^copyright status|^reason for \w+ rank$`)
	upkeepClass = regexp.MustCompile(`(?i)propert(y|ies) .*\b(wikimedia|wikipedia|wikiprojects?|to commons|indicate a source|maintenance)\b`)
)

// NamesUpkeep reports whether the English label of a property says that it is about
// the wiki: its categories, templates, projects, sources and rights.
func NamesUpkeep(label string) bool { return upkeepProperty.MatchString(label) }

// ClassifiesUpkeep is [NamesUpkeep] for the label of a class of properties.
func ClassifiesUpkeep(label string) bool { return upkeepClass.MatchString(label) }
