package snapshot

import (
	"fmt"
	"strings"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/human"
)

// An ErrorKind is a class of errors, for [errors.Is].
type ErrorKind string

const (
	// ErrEmpty is a graph without triples, or a selector without members.
	ErrEmpty ErrorKind = "nothing to analyse"
	// ErrNotCached is a request that no finished crawl covers.
	ErrNotCached ErrorKind = "not cached"
)

func (k ErrorKind) Error() string { return string(k) }

// Errorf returns an error of the kind, whose text does not name the kind.
func (k ErrorKind) Errorf(format string, args ...any) error {
	return kindError{fmt.Errorf(format, args...), k}
}

type kindError struct {
	error
	kind ErrorKind
}

func (e kindError) Is(target error) bool { return target == e.kind }

// NoMembers returns the error for a selector that selects nothing.
func NoMembers(selector graph.Selector) error {
	what := fmt.Sprintf("is in %s; choose a class that spade summary lists", selector.ID())
	switch {
	case selector.Where != "":
		what = "matches " + selector.Where + "; check the pattern"
	case len(selector.Having) > 0:
		what = "has all of " + strings.Join(selector.Having, ", ") + "; ask for fewer properties"
	}
	return ErrEmpty.Errorf("nothing %s", human.Line(what))
}

// AdviseGraphs adds to err that what is missing may be in a named graph, if one was not read.
func AdviseGraphs(err error, unread graph.Unread) error {
	if len(unread.Graphs) == 0 {
		return err
	}
	return fmt.Errorf("%w; only the default graph was read, and --all-graphs reads the named ones", err)
}
