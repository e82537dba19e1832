package quotient

import (
	"strings"

	"github.com/spade/spade/summary"
)

// Kinds lists every kind of summary.
var Kinds = []summary.Kind{summary.Weak, summary.Strong, summary.TypedWeak, summary.TypedStrong}

// KindOf returns the kind of summary that a node's ID belongs to.
func KindOf(id string) (summary.Kind, bool) {
	for _, k := range Kinds {
		if strings.HasPrefix(id, prefix(k)) {
			return k, true
		}
	}
	return "", false
}

// IsWeak reports whether one shared clique is enough to merge two nodes.
func IsWeak(k summary.Kind) bool { return k == summary.Weak || k == summary.TypedWeak }

// IsTyped reports whether classes come before cliques.
func IsTyped(k summary.Kind) bool { return k == summary.TypedWeak || k == summary.TypedStrong }

// prefix begins the IDs of nodes with the kind's initials: "ts-".
func prefix(k summary.Kind) string {
	if untyped, ok := strings.CutPrefix(string(k), "typed-"); ok {
		return "t" + untyped[:1] + "-"
	}
	return string(k[:1]) + "-"
}
