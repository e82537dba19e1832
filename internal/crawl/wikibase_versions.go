package crawl

import (
	"context"
	"iter"
	"slices"

	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// versionPattern has a row for each ?s, so that its read needs no count.
const versionPattern = "OPTIONAL { ?s <" + vocab.Schema + "version> ?version } OPTIONAL { ?s <" + vocab.Schema + "dateModified> ?modified }"

// entityOf returns the entity whose version moves when a subject is edited, or "" if
// there is none.
func (c *crawl) entityOf(subject string) string {
	if w := c.schema.Wikibase; w != nil && rdf.Spellable(subject) {
		return w.Owner(subject)
	}
	return ""
}

// versionOf returns what is known of a subject's version and date of change, or "".
func (c *crawl) versionOf(subject string) string { return c.versions[c.entityOf(subject)] }

// noteVersion assumes that a stored version is the latest, unless one is known. If it
// is not, the only cost is that the next refresh reads the subject again.
func (c *crawl) noteVersion(subject, version string) {
	if entity := c.entityOf(subject); entity != "" && version != "" && c.versions[entity] == "" {
		c.versions[entity] = version
	}
}

// readVersions learns those versions of some subjects that are not known. A crawl
// can do without them, and does on a Wikibase whose first items have none.
func (c *crawl) readVersions(ctx context.Context, subjects iter.Seq[string]) error {
	var entities []string
	for subject := range subjects {
		entity := c.entityOf(subject)
		if _, known := c.versions[entity]; entity != "" && !known {
			entities = append(entities, entity)
		}
	}
	if len(entities) == 0 || c.unversioned {
		return nil
	}
	entities = sortedSet(entities)
	var rows [][]rdf.Term
	j := job{title: "versions", items: upTo(len(entities)), rows: func(uint32) int64 { return 1 }, read: func(items []uint32) read {
		some := entities[items[0] : items[len(items)-1]+1]
		r := newRead("the version of "+rdf.Ref(some[0]), c.dialect.restrict("s", some, "", versionPattern), "s", "version", "modified")
		r.required, r.open = true, c.intoTable(&rows)
		return r
	}}
	if err := c.runSome(ctx, j, j.items); err != nil {
		return onlyFatal(err)
	}
	c.unversioned = len(c.versions) == 0 && !slices.ContainsFunc(rows, hasVersion)
	slices.SortFunc(rows, func(a, b []rdf.Term) int { return slices.CompareFunc(a, b, rdf.Compare) })
	for _, row := range rows {
		version := c.versions[row[0].Value] // it has several while it is being updated
		if hasVersion(row) {
			version += row[1].Value + " " + row[2].Value + " "
		}
		c.versions[row[0].Value] = version
	}
	return nil
}

func hasVersion(row []rdf.Term) bool { return row[1].Kind != rdf.Unbound || row[2].Kind != rdf.Unbound }
