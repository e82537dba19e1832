package label

import (
	"slices"
	"strings"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/vocab"
)

const (
	shaclPath       = vocab.SHACL + "path"
	csvwPropertyURL = vocab.CSVW + "propertyUrl"
)

// Local names, in lower case and without separators. They cover FOAF,
// schema.org, vCard and PNV, and the column names of several languages.
var (
	givenNames = strings.Fields(`givenname firstname forename fname givennames firstnames voornaam gebruiktevoornaam voornamen vorname
		prenom prénom nombre nome fornavn förnamn etunimi imie`)
	namePrefixes = strings.Fields("surnameprefix tussenvoegsel voorvoegsel")
	familyNames  = strings.Fields(`familyname lastname surname lname basesurname achternaam familienaam nachname familienname
		nomdefamille nom apellido apellidos primerapellido cognome sobrenome apelido efternavn etternavn efternamn sukunimi nazwisko`)
	// nameTexts are the properties that hold the text of a node that is a name.
	nameTexts = strings.Fields("literalform literalname fullname maintitle p190hassymboliccontent value")
)

// Words in the names of properties.
//
//nolint:misspell // several languages
var (
	nameWords = strings.Fields(`name label title headline caption appellation designation naam titel benaming bezeichnung
		nombre titulo título denominacion denominación nom titre libelle libellé intitule intitulé nome titolo denominazione
		designacao navn namn nimi nazwa nazev název`)
	// mainWords may stand beside one of nameWords in the main name of a resource.
	mainWords = strings.Fields("has pref preferred main full official display primary common legal heeft tiene hat")
	// otherTextWords mark short texts that are about a resource, but not its name.
	otherTextWords = strings.Fields(`address street city town country county state region place location mail email phone
		password file filename comment note remark author creator composer publisher owner contact alt alternate alternative hidden
		adres adresse straat plaats woonplaats gemeente strasse ort direccion dirección domicilio calle localidad indirizzo`)
	// captionWords mark the text of an entry in a code list.
	captionWords = strings.Fields("description descr desc text omschrijving descripcion descripción beschreibung descrizione")
	typeWords    = strings.Fields("type class kind instanceof isa typ soort tipo clase classe")
)

// namingProperties are the properties of one graph that play a part in names.
type namingProperties struct {
	labels                []string // best first
	given, prefix, family []string
	links                 []string // to nodes that are names
	texts                 []string // of such nodes, best first
	titles                []string // of shapes and columns
	sameAs, notations     []string
}

func findNamingProperties(inUse []string, ontology graph.Ontology) namingProperties {
	used := func(properties ...string) []string {
		return slices.DeleteFunc(properties, func(p string) bool {
			_, found := slices.BinarySearch(inUse, p)
			return !found
		})
	}
	byName := make(map[string][]string)
	var links []string
	for _, p := range inUse {
		local := fold(vocab.LocalName(p))
		byName[local] = append(byName[local], p)
		if isMainName(p) || slices.Contains(cidocNameLinks, cidocCode(p)) {
			links = append(links, p)
		}
	}
	called := func(names ...string) (properties []string) {
		for _, name := range names {
			properties = slices.Concat(properties, byName[name], byName["has"+name])
		}
		return properties
	}
	labels := used(vocab.LabelProperties()...)
	for _, p := range slices.Concat(used(ontology.Subproperties(vocab.Label)...), called("name", "label")) {
		if !slices.Contains(labels, p) {
			labels = append(labels, p)
		}
	}
	return namingProperties{
		labels: labels, given: called(givenNames...), prefix: called(namePrefixes...), family: called(familyNames...),
		links: links, texts: slices.Concat(called(nameTexts...), labels),
		titles:    slices.Concat(used(vocab.SHACL+"name", vocab.CSVW+"title"), labels),
		sameAs:    used(vocab.SameAs, vocab.SKOS+"exactMatch", vocab.Schema+"sameAs", vocab.SchemaHTTPS+"sameAs"),
		notations: used(vocab.SKOS + "notation"),
	}
}

// wordsOf returns the words of a term's local name, in lower case.
func wordsOf(iri string) []string { return vocab.Words(vocab.Readable(iri)) }

func hasWord(iri string, among []string) bool {
	return slices.ContainsFunc(wordsOf(iri), func(word string) bool { return slices.Contains(among, word) })
}

// isMainName reports whether a property is called a name and no more, as
// hasTitle and prefLabel are, but not birthName or altLabel.
func isMainName(property string) bool {
	words := slices.DeleteFunc(wordsOf(property), func(word string) bool { return slices.Contains(mainWords, word) })
	return len(words) == 1 && slices.Contains(nameWords, words[0])
}

// IsTypeProperty reports whether a property has a name such as "type" or "class".
func IsTypeProperty(property string) bool {
	return slices.Contains(typeWords, strings.TrimPrefix(fold(vocab.LocalName(property)), "has"))
}
