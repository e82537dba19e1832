package names

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/spade/spade/endpoint"
	"github.com/spade/spade/internal/cachedb"
	"github.com/spade/spade/internal/crawl"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/label"
	"github.com/spade/spade/internal/usage"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/internal/wikibase"
)

// An entityFinder finds what a user calls a Wikibase's entities. It goes by the cache
// where that can tell, so that a second run uses no network.
type entityFinder struct {
	*Resolver
	*wikibase.Site
	languages []string
	directory *crawl.Directory // nil offline
	ctx       context.Context  // of the one command that the resolver serves
}

// Start readies r for a command. It calls recognize at most once, for the endpoint's
// Wikibase or nil. The client is nil offline.
func (r *Resolver) Start(ctx context.Context, client *endpoint.Client, recognize func() (*wikibase.Site, error)) {
	r.entities = sync.OnceValues(func() (*entityFinder, error) {
		w, err := recognize()
		if w == nil || err != nil {
			return nil, err
		}
		return r.newFinder(ctx, client, w), nil
	})
}

func (r *Resolver) newFinder(ctx context.Context, client *endpoint.Client, w *wikibase.Site) *entityFinder {
	f := &entityFinder{Resolver: r, Site: w, ctx: ctx}
	for _, tag := range append(slices.Clone(r.Languages), "mul", "en") {
		primary, _, _ := strings.Cut(tag, "-")
		for _, language := range []string{tag, primary} {
			if !slices.Contains(f.languages, language) {
				f.languages = append(f.languages, language)
			}
		}
	}
	if client != nil {
		f.directory = new(crawl.NewDirectory(client, w, f.languages))
	}
	return f
}

// Classes finds the classes of a Wikibase by a label, an ID or the address of a page.
func (r *Resolver) Classes(name string) (iris, descriptions []string, err error) {
	f, err := r.entities()
	if name = strings.TrimSpace(name); f == nil || f.directory == nil || f.InstanceOf == "" || name == "" {
		return nil, nil, err
	}
	if id := f.IDIn(name); id != "" {
		iris = []string{f.Site.IRI(wikibase.Entity, id)}
	} else if iris, err = f.directory.Items(f.ctx, name, f.InstanceOf); err != nil || len(iris) == 0 {
		return nil, nil, err
	}
	descriptions, err = f.directory.Descriptions(f.ctx, iris)
	return iris, descriptions, err
}

// class resolves the label of a class. The cache can tell only of one that was analysed:
// any other may have namesakes that no crawl met.
func (f *entityFinder) class(name string) (string, error) {
	var analysed []string
	met, err := f.cached(Class, name, func(s *cachedb.Snapshot, entity string) (bool, error) {
		if slices.ContainsFunc(s.Sets, func(set graph.FactSet) bool { return set.Selector.Class == entity }) {
			analysed = append(analysed, entity)
			return true, nil
		}
		return slices.ContainsFunc(s.Survey.Classes, func(t graph.Tally) bool { return t.IRI == entity }), nil
	})
	if err == nil && f.directory != nil && (len(met) != 1 || len(analysed) == 0) {
		claims := []string{f.InstanceOf}
		if f.Subclasses && f.SubclassOf != "" {
			claims = append(claims, f.SubclassOf)
		}
		if f.InstanceOf == "" {
			return "", usage.Errorf(`this Wikibase has no property labelled "instance of" in English; name the facts with --where`)
		}
		met, err = f.directory.Items(f.ctx, name, claims...)
	}
	if err != nil {
		return "", err
	}
	return f.one(Class, name, met)
}

// property resolves the label of a property, which is unique within a language.
func (f *entityFinder) property(name string) (string, error) {
	found, err := f.cached(Property, name, func(_ *cachedb.Snapshot, entity string) (bool, error) {
		return f.FormOf(entity) != "" || entity == wikibase.Subject || strings.HasPrefix(entity, wikibase.Ontology), nil
	})
	if err == nil && len(found) == 0 && f.directory != nil {
		found, err = f.directory.Properties(f.ctx, name)
	}
	if err != nil {
		return "", err
	}
	iri, err := f.one(Property, name, found)
	return f.As(wikibase.Direct, iri), err
}

// value resolves the label of a value that a crawl met for a property. It returns name
// itself if there is none, for a slice to match against what is printed.
func (f *entityFinder) value(property, name string) (string, error) {
	forms := []string{property, f.As(wikibase.MainValue, property), f.As(wikibase.Qualifier, property)}
	found, err := f.cached(value, name, func(s *cachedb.Snapshot, entity string) (bool, error) {
		nodes, err := s.Lookup([]string{entity})
		for i := 0; err == nil && i < len(forms); i++ {
			var edges *graph.Edges
			if edges, err = s.Edges(forms[i]); err == nil && slices.Contains(edges.Objects, graph.NodeObject(nodes[entity])) {
				return true, nil
			}
		}
		return false, err
	})
	if err != nil || len(found) == 0 {
		return name, err
	}
	return f.one(value, name, found)
}

// end resolves a name for the value or the subject of a set of statements, or returns "".
func (f *entityFinder) end(s graph.Selector, name string) (property string, err error) {
	values, subjects := []string{"value"}, append([]string{"subject"}, f.TypedClasses...)
	if len(f.TypedStatements) == 1 {
		values = append(values, label.StatementNoun(f.TypedStatements[0]))
	}
	err = f.eachSnapshot(func(snapshot *cachedb.Snapshot) error {
		value, subject, err := label.New(snapshot, snapshot.Survey.Schema, f.Languages).OfStatementEnds(s)
		values, subjects = append(values, value), append(subjects, subject)
		return err
	})
	switch is := func(text string) bool { return strings.EqualFold(text, name) }; {
	case slices.ContainsFunc(values, is):
		return s.Statements, err
	case slices.ContainsFunc(subjects, is):
		return wikibase.Subject, err
	default:
		return "", err
	}
}

// cached returns the entities of the cache that pass a test and are called name: in the
// best language that has any, or else in print, as a class is in the plural.
func (f *entityFinder) cached(what Kind, name string, test func(s *cachedb.Snapshot, entity string) (bool, error)) ([]string, error) {
	found := make(map[string][]string) // by language
	err := f.eachSnapshot(func(s *cachedb.Snapshot) error {
		called, err := holdersOfLabel(s, name)
		if err == nil && what != value {
			called[""], err = f.printedAs(s, what, name)
		}
		for language, iris := range called {
			for i := 0; err == nil && i < len(iris); i++ {
				var passes bool
				if passes, err = test(s, f.Entity(iris[i])); passes {
					found[language] = append(found[language], f.Entity(iris[i]))
				}
			}
		}
		return err
	})
	best := ""
	if i := slices.IndexFunc(f.languages, func(language string) bool { return len(found[language]) > 0 }); i >= 0 {
		best = f.languages[i]
	}
	return slices.Compact(slices.Sorted(slices.Values(found[best]))), err
}

// holdersOfLabel returns the resources with a label in any letter case, by its language.
func holdersOfLabel(g graph.Graph, name string) (map[string][]string, error) {
	edges, err := g.Edges(vocab.Label)
	if err != nil {
		return nil, err
	}
	holders := make(map[string][]string)
	for i, o := range edges.Objects {
		if _, isNode := o.Node(); !isNode && strings.EqualFold(edges.Literals[o.Literal()].Value, name) {
			terms, err := g.Terms(edges.Subjects[i : i+1])
			if err != nil {
				return nil, err
			}
			language := edges.Literals[o.Literal()].Language
			holders[language] = append(holders[language], terms[0].Value)
		}
	}
	return holders, nil
}

// one returns the only candidate for a name, or an error that lists them.
func (f *entityFinder) one(what Kind, name string, candidates []string) (string, error) {
	const most = 8
	switch {
	case len(candidates) == 1:
		return candidates[0], nil
	case len(candidates) == 0 && f.directory == nil:
		return "", usage.Errorf("the cache knows no %s %q; run once without --offline", what, name)
	case len(candidates) == 0:
		hint := ""
		if what == Class && !f.Subclasses {
			hint = " try --subclasses,"
		}
		return "", usage.Errorf("no %s is called %q in the languages %s; check its spelling and --lang,%s or give its ID or the address of its page",
			what, name, strings.Join(f.languages, ", "), hint)
	}
	var entities, listed []string
	for _, iri := range candidates[:min(most, len(candidates))] {
		entities, listed = append(entities, f.Entity(iri)), append(listed, vocab.LocalName(iri))
	}
	if f.directory != nil {
		descriptions, err := f.directory.Descriptions(f.ctx, entities)
		if err != nil {
			return "", err
		}
		for i, text := range descriptions {
			if text != "" {
				listed[i] += " (" + human.Line(text) + ")"
			}
		}
	}
	if len(candidates) > most {
		listed = append(listed, fmt.Sprintf("one of %d more", len(candidates)-most))
	}
	return "", usage.Errorf("%s %q is ambiguous; write %s", what, name, strings.Join(listed, " or "))
}
