package explore

import (
	"context"
	"errors"
	"slices"

	"github.com/spade/spade/internal/cachedb"
	"github.com/spade/spade/internal/crawl"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/label"
	"github.com/spade/spade/internal/vocab"
)

const maxClasses = 60

// classes are those to choose among.
type classes struct {
	List []class
	// Wikibase is set where they can only be searched for. The list then has the
	// matches, or those that were read before.
	Wikibase bool
	Partial  bool // the counts are of a part of the graph
}

type class struct {
	link
	iri, Size, About string
}

// linked returns the classes with links from a view.
func (c classes) linked(from view) classes {
	c.List = slices.Clone(c.List)
	for i := range c.List {
		from.Class = c.List[i].iri
		c.List[i].To = from.At("/")
	}
	return c
}

// classes lists those with a name on a Wikibase, or else the largest. It asks the
// endpoint only for what the cache cannot tell.
func (s *server) classes(ctx context.Context, name string) (c classes, err error) {
	if name != "" {
		return s.search(ctx, name)
	}
	crawls, err := s.Cache.Crawls()
	if err != nil {
		return c, err
	}
	complete := s.Request.Offline
	for _, cached := range crawls {
		if err := s.addCached(&c, cached); err != nil {
			return c, err
		}
		complete = complete || c.Wikibase || cached.Scope.Extent != graph.Scoped
	}
	if complete {
		return c, nil
	}
	survey, names, err := crawl.Classes(ctx, s.Client, s.requestFor(""), maxClasses)
	if err != nil {
		return c, err
	}
	err = s.add(&c, survey, names)
	return c, err
}

func (s *server) addCached(c *classes, cached cachedb.Crawl) error {
	snapshot, err := s.Cache.Snapshot(cached.ID)
	if errors.Is(err, cachedb.ErrMissing) {
		return nil // another process has dropped it
	} else if err != nil {
		return err
	}
	defer snapshot.Close()
	survey := cached.Survey
	if cached.Scope.Extent == graph.Scoped { // its survey counts what it met on the way
		survey.Classes = nil
		for _, set := range cached.Sets {
			if set.Selector.Class != "" && set.Selector.Statements == "" {
				survey.Classes = append(survey.Classes, graph.Tally{IRI: set.Selector.Class, Count: int64(set.Total)})
			}
		}
		survey.Partial = ""
	}
	return s.add(c, survey, snapshot)
}

// add lists the classes of a survey, under the names that a graph gives them.
func (s *server) add(c *classes, survey graph.Survey, names graph.Graph) error {
	c.Wikibase, c.Partial = survey.Schema.Wikibase != nil, c.Partial || survey.Partial != ""
	labeler := label.New(names, survey.Schema, s.Request.Languages)
	for _, t := range survey.Classes {
		if len(c.List) == maxClasses || slices.ContainsFunc(c.List, func(other class) bool { return other.iri == t.IRI }) {
			continue
		}
		name, err := labeler.OfSet(graph.FactSet{Selector: graph.Selector{Class: t.IRI}})
		if err != nil {
			return err
		}
		s.names.put(t.IRI, name.Label)
		c.List = append(c.List, class{link: link{Text: human.Line(name.Label)}, iri: t.IRI, Size: human.Int(t.Count)})
	}
	return nil
}

func (s *server) search(ctx context.Context, name string) (classes, error) {
	iris, descriptions, err := s.Search(ctx, name)
	c := classes{Wikibase: true}
	for i, iri := range iris {
		text := label.Capital(human.Line(name))
		s.names.put(iri, text)
		c.List = append(c.List, class{link: link{Text: text}, iri: iri, Size: vocab.LocalName(iri), About: human.Line(descriptions[i])})
	}
	return c, err
}
