package crawl

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"unicode"

	"github.com/spade/spade/endpoint"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/snapshot"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/internal/wikibase"
	"github.com/spade/spade/rdf"
)

// A Directory finds the entities of a Wikibase by their labels. It asks for exact
// spellings, which an index answers, and needs no search service.
type Directory struct {
	crawl     *crawl
	languages []string
}

// NewDirectory returns the directory of an endpoint, for some languages, best first.
func NewDirectory(client *endpoint.Client, w *wikibase.Site, languages []string) Directory {
	client.KeepWikidataBudgets()
	c := (&Crawler{Client: client}).newCrawl(snapshot.Request{})
	c.schema.Wikibase = w
	return Directory{c, languages}
}

// Properties returns the direct claims that are called name.
func (d Directory) Properties(ctx context.Context, name string) ([]string, error) {
	return d.find(ctx, name, " . ?entity "+directClaim+" ?claim", func(entities []string) ([]string, error) {
		return mapped(entities, func(entity string) string { return d.crawl.schema.Wikibase.As(wikibase.Direct, entity) }), nil
	})
}

// Items returns the items that are called name, and that one of some direct claims
// leads to, the most used first. A class shares its label with paintings and songs,
// and with a few that editors took for it, so those with next to no use are left out.
func (d Directory) Items(ctx context.Context, name string, claims ...string) ([]string, error) {
	const maxCandidates, enoughUses, negligibleRatio = 4 * branchesPerQuery, 1000, 100
	return d.find(ctx, name, "", func(entities []string) ([]string, error) {
		var branches []string
		for _, entity := range entities[:min(maxCandidates, len(entities))] {
			for _, claim := range claims {
				branches = append(branches, limited("?s "+rdf.Ref(claim)+" "+rdf.Ref(entity), enoughUses, "s")+" BIND("+rdf.Ref(entity)+" AS ?entity)")
			}
		}
		var uses []graph.Tally
		for some := range slices.Chunk(branches, branchesPerQuery) {
			tallies, err := d.crawl.tally(ctx, "the uses of "+rdf.Quote(name), union(some...), "entity", unknown)
			if err != nil {
				return nil, err
			}
			uses = append(uses, tallies...)
		}
		graph.SortTallies(uses)
		return irisOf(slices.DeleteFunc(slices.Clone(uses), func(t graph.Tally) bool { return t.Count*negligibleRatio <= uses[0].Count })), nil
	})
}

// find returns the first entities that pass a filter, trying labels before aliases, and in
// the order of the languages.
func (d Directory) find(ctx context.Context, name, more string, filter func(entities []string) ([]string, error)) ([]string, error) {
	var spelled []string
	for _, language := range d.languages {
		for _, text := range spellings(name) {
			spelled = append(spelled, rdf.Quote(text)+"@"+language)
		}
	}
	for _, naming := range []string{vocab.Label, vocab.SKOS + "altLabel"} {
		rows, err := d.crawl.requiredTable(ctx, "what is called "+rdf.Quote(name), "VALUES ?label { "+strings.Join(spelled, " ")+" } ?entity "+rdf.Ref(naming)+" ?label"+more, "entity", "label")
		if err != nil {
			return nil, err
		}
		// The oldest items are the best known.
		slices.SortFunc(rows, func(a, b []rdf.Term) int {
			return cmp.Or(cmp.Compare(len(a[0].Value), len(b[0].Value)), rdf.Compare(a[0], b[0]))
		})
		for _, language := range d.languages {
			var entities []string
			for _, row := range rows {
				if row[1].Language == language && row[0].Kind == rdf.IRI && rdf.Spellable(row[0].Value) {
					entities = append(entities, row[0].Value)
				}
			}
			if found, err := filter(slices.Compact(entities)); err != nil || len(found) > 0 {
				return found, err
			}
		}
	}
	return nil, nil
}

// spellings returns the labels that name may stand for: in another case, or in the singular.
func spellings(name string) []string {
	lower := strings.ToLower(name)
	capital := []rune(name)
	capital[0] = unicode.ToUpper(capital[0])
	all := []string{name, lower, string(capital)}
	for _, ending := range [][2]string{{"s", ""}, {"es", ""}, {"ies", "y"}} {
		if stem, ok := strings.CutSuffix(lower, ending[0]); ok && len(stem) > 2 {
			all = append(all, stem+ending[1])
		}
	}
	return sortedSet(all)
}

// Descriptions returns a description of each entity, or "" where it has none.
func (d Directory) Descriptions(ctx context.Context, entities []string) ([]string, error) {
	where := "?entity " + rdf.Ref(vocab.Schema+"description") + ` ?text FILTER(LCASE(LANG(?text)) IN ("` + strings.Join(d.languages, `", "`) + `"))`
	rows, err := d.crawl.requiredTable(ctx, "the descriptions", d.crawl.dialect.restrict("entity", entities, "", where), "entity", "text")
	descriptions := make([]string, len(entities))
	for _, language := range d.languages {
		for _, row := range rows {
			if i := slices.Index(entities, row[0].Value); i >= 0 && row[1].Language == language {
				descriptions[i] = cmp.Or(descriptions[i], row[1].Value)
			}
		}
	}
	return descriptions, err
}
