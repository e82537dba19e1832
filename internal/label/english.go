package label

import (
	"slices"
	"strings"
	"unicode"
)

var (
	prepositions = strings.Fields("of in at by on to from for with into as through about under over between within during via near against")
	// Compounds of these have no plural either: spacecraft, metadata.
	invariable = strings.Fields("craft series species fish sheep data media people staff ware equipment news music information children")
	// uncountable words have no plural, though words that end in them may.
	uncountable = strings.Fields(`research evidence personnel funding feedback knowledge literature livestock cattle deer offspring
		men women criteria phenomena taxa genera bacteria alumni`)
	irregular = map[string]string{
		"person": "people", "child": "children", "man": "men", "woman": "women", "mouse": "mice", "foot": "feet", "tooth": "teeth",
		"chairman": "chairmen", "sportsman": "sportsmen", "leaf": "leaves", "life": "lives", "wife": "wives", "half": "halves",
		"shelf": "shelves", "criterion": "criteria", "phenomenon": "phenomena", "taxon": "taxa", "genus": "genera", "locus": "loci",
		"corpus": "corpora", "fungus": "fungi", "nucleus": "nuclei", "alumnus": "alumni", "stimulus": "stimuli", "medium": "media",
		"datum": "data", "bacterium": "bacteria", "spectrum": "spectra", "matrix": "matrices", "vertex": "vertices", "axis": "axes",
		"hero": "heroes", "volcano": "volcanoes", "tornado": "tornadoes", "potato": "potatoes", "tomato": "tomatoes", "quiz": "quizzes",
		"epoch": "epochs", "monarch": "monarchs", "alias": "aliases", "gas": "gases", "atlas": "atlases", "canvas": "canvases", "lens": "lenses",
	}

	// participles are the irregular ones that are hardly ever nouns.
	participles = strings.Fields(`born built written held made known given taken sold bought paid sent shown drawn sung spoken won lost
		found led kept taught grown flown driven chosen seen begun met brought caught worn eaten hidden broken done spent sworn struck`)
	// nounOrParticiple words are participles only before a preposition: "set in".
	nounOrParticiple = strings.Fields("set run shot cast cut read hit put split bound broadcast")
	// presentParticiples are those that no vocabulary uses as a noun.
	presentParticiples = strings.Fields("starring featuring depicting containing using including involving concerning representing citing")
	nounsInED          = strings.Fields("hundred seabed riverbed watershed shed sled bed")

	// verbs are the common ones of vocabularies that are hardly ever plural nouns.
	verbs = strings.Fields(`knows depicts cites contains includes follows precedes succeeds replaces requires describes represents
		produces owns employs manages teaches speaks writes creates publishes provides supports affects causes treats regulates encodes
		inhibits activates interacts participates belongs refers relates applies depends derives consists conforms corresponds occurs
		appears lies exists observes generates receives serves operates mentions discusses extends implements defines identifies carries
		involves portrays governs crosses connects adjoins overlaps touches surrounds encompasses resides holds makes takes gives gets
		sells buys eats attends performs supervises authorises authorizes contributes expresses catalyzes catalyses binds prevents enables
		indicates specifies satisfies classifies illustrates explains shows uses likes loves hosts covers influences borders has does goes`)
	// verbsBeforePreposition are plural nouns when they stand alone.
	verbsBeforePreposition = strings.Fields(`flows works lives plays acts starts ends runs results points links maps leads studies stars
		reports drains passes stops comes falls sits stands competes deals focuses speaks votes moves begins returns departs arrives`)
)

// Plural returns the English plural of a noun phrase: "places of birth".
// A phrase that seems to be plural already, or not English, stays as it is.
func Plural(phrase string) string {
	if head, remark, ok := strings.Cut(phrase, " ("); ok && !strings.Contains(phrase, "”") {
		return Plural(head) + " (" + remark
	}
	words := strings.Fields(phrase)
	head := len(words) - 1
	if i := slices.IndexFunc(words, isPreposition); i > 0 && !strings.Contains(phrase, "”") {
		head = i - 1
		if head > 0 && isParticiple(words[head]) {
			head-- // "languages spoken at home"
		}
	}
	if head < 0 || strings.Contains(phrase, ",") || german.MatchString(phrase) {
		return phrase
	}
	words[head] = pluralWord(words[head])
	if i := slices.Index(words, "or"); i > 0 && i < head {
		words[i-1] = pluralWord(words[i-1])
	}
	return strings.Join(words, " ")
}

func pluralWord(word string) string {
	lower := strings.ToLower(word)
	switch {
	case irregular[lower] != "" && word != lower:
		return Capital(irregular[lower])
	case irregular[lower] != "":
		return irregular[lower]
	case strings.ContainsFunc(word, func(r rune) bool { return r != '-' && (r > unicode.MaxASCII || !unicode.IsLetter(r)) }):
		return word
	case endsIn(lower, invariable...) || slices.Contains(uncountable, lower):
		return word
	case endsIn(lower, "sis"):
		return word[:len(word)-2] + "es"
	case endsIn(lower, "ss", "us", "x", "ch", "sh"):
		return word + "es"
	case endsIn(lower, "s"):
		return word
	case endsIn(word, "y") && !endsIn(lower, "ay", "ey", "oy", "uy"):
		return word[:len(word)-1] + "ies"
	default:
		return word + "s"
	}
}

func endsIn(word string, suffixes ...string) bool {
	return slices.ContainsFunc(suffixes, func(s string) bool { return strings.HasSuffix(word, s) })
}

// Verb returns a label in the third person as it follows a plural: "flow into"
// for "flows into". It reports false for any other label, "pages" too.
func Verb(label string) (plural string, ok bool) {
	words := strings.Fields(label)
	if len(words) == 0 {
		return "", false
	}
	switch first := words[0]; {
	case first == "is" && len(words) > 1:
		words[0] = "are"
	case isVerb(words):
		words[0] = infinitive(first)
	default:
		return "", false
	}
	return strings.Join(words, " "), true
}

// isVerb knows the common verbs. Any other word in -s is a verb if its preposition
// lacks an object, as in "abuts on", and a noun if it has one, as in "goals in extra time".
func isVerb(words []string) bool {
	first := words[0]
	switch {
	case len(words) > 1 && words[1] == "of":
		return first == "consists"
	case slices.Contains(verbs, first):
		return true
	case len(words) == 3 && first == "shares" && words[2] == "with":
		return true
	case len(words) == 1 || !isPreposition(words[1]):
		return false
	case slices.Contains(verbsBeforePreposition, first) && len(words) > 2:
		return !slices.Contains([]string{"points", "results", "runs", "votes", "stars", "starts", "passes"}, first)
	default:
		// "Goals for", "votes against" and "points for" count things.
		return len(words) == 2 && endsIn(first, "s") && !endsIn(first, "ss", "us", "is", "as") &&
			(words[1] != "for" && words[1] != "against" || slices.Contains([]string{"works", "plays", "competes", "stands", "counts"}, first))
	}
}

func infinitive(verb string) string {
	switch {
	case verb == "has":
		return "have"
	case endsIn(verb, "ies") && len(verb) > len("lies"):
		return strings.TrimSuffix(verb, "ies") + "y"
	case endsIn(verb, "sses", "ches", "shes", "xes", "oes", "focuses"):
		return strings.TrimSuffix(verb, "es")
	default:
		return strings.TrimSuffix(verb, "s")
	}
}

// IsParticiple reports whether a label can follow a noun as it is, as in
// "cities located in", "satellites launched" and "films starring".
func IsParticiple(label string) bool {
	switch words := strings.Fields(label); len(words) {
	case 1:
		return isParticiple(words[0])
	case 2:
		return isPreposition(words[1]) && (isParticiple(words[0]) || words[1] != "of" && slices.Contains(nounOrParticiple, words[0]))
	case 3: // "carried out by"
		return isParticiple(words[0]) && isPreposition(words[2]) && slices.Contains([]string{"out", "up", "off", "down"}, words[1])
	default:
		return false
	}
}

// Attributive returns a label as it stands between a noun and a name, or "" if it cannot:
// "about" in "books about Rome", and "located in" for "located in area".
func Attributive(label string) string {
	switch words := strings.Fields(label); {
	case len(words) == 1 && isPreposition(label), IsParticiple(label) && EndsInPreposition(label):
		return label
	case len(words) > 5 && isParticiple(words[0]) && slices.Equal(words[2:5], []string{"or", "next", "to"}):
		return strings.Join(words[:5], " ")
	case len(words) > 2 && isParticiple(words[0]) && isPreposition(words[1]) && !slices.ContainsFunc(words[2:], isPreposition) && words[2] != "or":
		return words[0] + " " + words[1]
	default:
		return ""
	}
}

func isParticiple(word string) bool {
	regular := len(word) > 3 && endsIn(word, "ed") && !endsIn(word, "eed", "gebied") && !slices.Contains(nounsInED, word)
	return regular || slices.Contains(participles, word) || slices.Contains(presentParticiples, word)
}

// IsNoun reports whether a label seems to be a noun phrase, unlike "member of",
// "is member" and "knows".
func IsNoun(label string) bool {
	words := strings.Fields(label)
	if _, verb := Verb(label); verb || len(words) == 0 || IsParticiple(label) || EndsInPreposition(label) {
		return false
	}
	passive := isParticiple(words[0]) && isPreposition(words[1]) // "located in country", unlike "given name"
	return !passive && !isPreposition(words[0])
}

// EndsInPreposition reports whether a label needs an object to follow: "located in".
func EndsInPreposition(label string) bool {
	return isPreposition(label[strings.LastIndexByte(label, ' ')+1:])
}

func isPreposition(word string) bool { return slices.Contains(prepositions, word) }
