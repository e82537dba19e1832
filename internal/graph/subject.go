package graph

import "github.com/spade/spade/internal/wikibase"

// Subject is [wikibase.Subject].
const Subject = wikibase.Subject
