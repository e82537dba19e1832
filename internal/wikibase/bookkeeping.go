package wikibase

import "regexp"

// These match English labels: those of a property, and those of its classes, which on
// Wikidata all begin "Wikidata property".
var (
	bookkeepingProperty = regexp.MustCompile(`\b(Wiki(media|pedia|data|Project|source|voyage|quote|news|books|species)|Wiktionary)\b|^Commons |` +
		`main (category|template|topic)$|^category (for|of associated|combines|contains)\b|^related category$|(has|topic has) template$|^template has |` +
		`^described by source$|^different from$|^copyright status|^reason for \w+ rank$`)
	bookkeepingClass = regexp.MustCompile(`(?i)propert(y|ies) .*\b(wikimedia|wikipedia|wikiprojects?|to commons|indicate a source|maintenance)\b`)
)

// IsBookkeeping reports whether the English label of a property says that it is about
// the wiki: its categories, templates, projects, sources and rights.
func IsBookkeeping(label string) bool { return bookkeepingProperty.MatchString(label) }

// IsBookkeepingClass is [IsBookkeeping] for the label of a class of properties.
func IsBookkeepingClass(label string) bool { return bookkeepingClass.MatchString(label) }
