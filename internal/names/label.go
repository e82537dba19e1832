package names

import (
	"errors"
	"slices"
	"strings"

	"github.com/spade/spade/internal/cachedb"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/label"
	"github.com/spade/spade/internal/vocab"
)

// labelled returns the classes or the properties that some cached crawl calls
// name, in any letter case.
func (r *Resolver) labelled(what Kind, name string) (iris []string, err error) {
	err = r.eachSnapshot(func(s *cachedb.Snapshot) error {
		found, err := r.printedAs(s, what, name)
		iris = append(iris, found...)
		return err
	})
	return slices.Compact(slices.Sorted(slices.Values(iris))), err
}

func (r *Resolver) crawls() ([]cachedb.Crawl, error) {
	if r.Cache == nil {
		return nil, nil
	}
	return r.Cache.Crawls()
}

// eachSnapshot calls f for each cached crawl, until it fails.
func (r *Resolver) eachSnapshot(f func(*cachedb.Snapshot) error) error {
	crawls, err := r.crawls()
	if err != nil {
		return err
	}
	for _, c := range crawls {
		snapshot, err := r.Cache.Snapshot(c.ID)
		if errors.Is(err, cachedb.ErrMissing) {
			continue // another process has dropped it
		} else if err != nil {
			return err
		}
		err = f(snapshot)
		if snapshot.Close(); err != nil {
			return err
		}
	}
	return nil
}

// printedAs returns the classes or the properties of a crawl that are printed as name,
// alone or in a sentence.
func (r *Resolver) printedAs(s *cachedb.Snapshot, what Kind, name string) (found []string, err error) {
	labeler, iris := label.New(s, s.Survey.Schema, r.Languages), termsOf([]graph.Survey{s.Survey}, what)
	labels, err := labeler.Of(iris...)
	if err != nil {
		return nil, err
	}
	for i, iri := range iris {
		printed := []string{labels[i]}
		switch {
		case what == Class:
			printed = append(printed, label.Plural(labels[i]))
		case iri == vocab.Type:
			printed = []string{"class"}
		default:
			inSentence, err := labeler.OfProperty(iri)
			if err != nil {
				return nil, err
			}
			printed = append(printed, label.Property(labels[i]), inSentence)
		}
		if slices.ContainsFunc(printed, func(text string) bool { return strings.EqualFold(text, name) }) {
			found = append(found, iri)
		}
	}
	return found, nil
}
