package quotient

import (
	"fmt"
	"strings"
)

// A Kind says which nodes of a graph a summary merges.
type Kind string

// The four kinds of RDFQuotient.
const (
	// Weak merges nodes that share a source or a target clique, transitively.
	Weak Kind = "weak"
	// Strong merges nodes whose source and target cliques are both the same.
	Strong Kind = "strong"
	// TypedWeak merges nodes that have the same classes, and the untyped as Weak does.
	TypedWeak Kind = "typed-weak"
	// TypedStrong merges nodes that have the same classes, and the untyped as Strong does.
	TypedStrong Kind = "typed-strong"
)

// Kinds lists every kind.
func Kinds() []Kind { return []Kind{Weak, Strong, TypedWeak, TypedStrong} }

// ParseKind returns the kind with the given name.
func ParseKind(name string) (Kind, error) {
	for _, k := range Kinds() {
		if string(k) == name {
			return k, nil
		}
	}
	return "", fmt.Errorf("unknown kind of summary %q: use weak, strong, typed-weak or typed-strong", name)
}

// KindOf returns the kind of summary that a node's ID belongs to.
func KindOf(id string) (Kind, bool) {
	for _, k := range Kinds() {
		if strings.HasPrefix(id, k.prefix()) {
			return k, true
		}
	}
	return "", false
}

// IsWeak reports whether one shared clique is enough to merge two nodes.
func (k Kind) IsWeak() bool { return k == Weak || k == TypedWeak }

// IsTyped reports whether classes come before cliques.
func (k Kind) IsTyped() bool { return k == TypedWeak || k == TypedStrong }

// prefix begins the IDs of nodes with the kind's initials: "ts-".
func (k Kind) prefix() string {
	if untyped, ok := strings.CutPrefix(string(k), "typed-"); ok {
		return "t" + untyped[:1] + "-"
	}
	return string(k[:1]) + "-"
}
