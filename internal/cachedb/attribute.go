package cachedb

import (
	"database/sql"
	"errors"
	"fmt"
	"strings"

	"github.com/spade/spade/rdf"
)

// All that these tables hold can be computed again from a crawl's triples, or
// asked again of the endpoint.
const attributeSchema = `
CREATE TABLE IF NOT EXISTS catalog (
	id       INTEGER PRIMARY KEY,
	crawl    INTEGER NOT NULL REFERENCES crawl ON DELETE CASCADE,
	fact_set TEXT NOT NULL,
	recipe   TEXT NOT NULL, -- all else that decides its attributes
	UNIQUE (crawl, fact_set)
);
CREATE TABLE IF NOT EXISTS attribute (
	catalog         INTEGER NOT NULL REFERENCES catalog ON DELETE CASCADE,
	position        INTEGER NOT NULL,
	id              TEXT NOT NULL,
	role            TEXT NOT NULL,
	kind            TEXT NOT NULL,
	support         INTEGER NOT NULL,
	distinct_values INTEGER NOT NULL,
	multi_valued    INTEGER NOT NULL,
	minimum         REAL,
	maximum         REAL,
	detail          TEXT NOT NULL,
	keys            BLOB,
	code_offsets    BLOB,
	codes           BLOB,
	number_offsets  BLOB,
	numbers         BLOB,
	PRIMARY KEY (catalog, position)
);
CREATE TABLE IF NOT EXISTS attribute_checksum (
	catalog  INTEGER NOT NULL REFERENCES catalog ON DELETE CASCADE,
	position INTEGER NOT NULL,
	checksum INTEGER NOT NULL, -- of its detail and its values
	PRIMARY KEY (catalog, position)
);
CREATE TABLE IF NOT EXISTS answer (
	crawl  INTEGER NOT NULL REFERENCES crawl ON DELETE CASCADE,
	query  TEXT NOT NULL,
	answer TEXT NOT NULL,
	PRIMARY KEY (crawl, query)
);`

// An AttributeTable holds one attribute of one fact set.
type AttributeTable struct {
	ID, Role, Kind                 string
	Support, Distinct, MultiValued int
	Min, Max                       *float64
	Detail                         []byte // JSON

	// The values as a dimension and as a measure, by fact. Any may be empty.
	Keys               []rdf.Term
	CodeOffsets, Codes []uint32
	NumberOffsets      []uint32
	Numbers            []float64
}

// Attributes returns the attribute tables of a fact set: all, or those with some IDs.
// The recipe is a cache key for the settings that made them, and with another there
// are none. If they fail their checksum, the error is [ErrDamaged].
func (s *Snapshot) Attributes(factSet, recipe string, ids ...string) ([]AttributeTable, error) {
	query, args := `
		SELECT a.id, role, kind, support, distinct_values, multi_valued, minimum, maximum, detail,
			keys, code_offsets, codes, number_offsets, numbers, coalesce(checksum, -1),
			(SELECT count(*) FROM attribute_checksum WHERE catalog = c.id)
		FROM catalog c JOIN attribute a ON a.catalog = c.id LEFT JOIN attribute_checksum USING (catalog, position)
		WHERE crawl = ? AND fact_set = ? AND recipe = ?`, []any{s.ID, factSet, layout + recipe}
	if len(ids) > 0 {
		query += ` AND a.id IN (?` + strings.Repeat(", ?", len(ids)-1) + `)`
	}
	for _, id := range ids {
		args = append(args, id)
	}
	var tables []AttributeTable
	stored, intact := 0, true
	err := eachRow(s.cache.db, query+` ORDER BY a.position`, args, func(rows *sql.Rows) error {
		var t AttributeTable
		var keys, codeOffsets, codes, numberOffsets, numbers sql.RawBytes
		var want int64
		err := rows.Scan(&t.ID, &t.Role, &t.Kind, &t.Support, &t.Distinct, &t.MultiValued, &t.Min, &t.Max, &t.Detail,
			&keys, &codeOffsets, &codes, &numberOffsets, &numbers, &want, &stored)
		if err != nil {
			return err
		}
		intact = intact && want == checksum(t.Detail, keys, codeOffsets, codes, numberOffsets, numbers)
		t.CodeOffsets, t.Codes, t.NumberOffsets = decodeWords(codeOffsets), decodeWords(codes), decodeWords(numberOffsets)
		t.Numbers = decodeFloats(numbers)
		t.Keys, err = decodeTerms(string(keys))
		tables = append(tables, t)
		return err
	})
	if err == nil && (!intact || len(ids) == 0 && len(tables) != stored) {
		err = fmt.Errorf("%w (the attributes of %s fail their checksum)", ErrDamaged, factSet)
	}
	if err != nil {
		return nil, s.cache.explain(err)
	}
	return tables, nil
}

// PutAttributes replaces the attribute tables of a fact set.
func (s *Snapshot) PutAttributes(factSet, recipe string, tables []AttributeTable) error {
	return s.cache.transact(func(tx *sql.Tx) error {
		if _, err := tx.Exec(`DELETE FROM catalog WHERE crawl = ? AND fact_set = ?`, s.ID, factSet); err != nil {
			return err
		}
		var catalog int64
		err := tx.QueryRow(`INSERT INTO catalog (crawl, fact_set, recipe) VALUES (?, ?, ?) RETURNING id`, s.ID, factSet, layout+recipe).Scan(&catalog)
		for i := 0; err == nil && i < len(tables); i++ {
			t := tables[i]
			keys, codeOffsets, codes := encodeTerms(t.Keys), encodeWords(t.CodeOffsets), encodeWords(t.Codes)
			numberOffsets, numbers := encodeWords(t.NumberOffsets), encodeFloats(t.Numbers)
			_, err = tx.Exec(`INSERT INTO attribute VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)`,
				catalog, i, t.ID, t.Role, t.Kind, t.Support, t.Distinct, t.MultiValued, t.Min, t.Max, string(t.Detail),
				keys, codeOffsets, codes, numberOffsets, numbers)
			if err == nil {
				_, err = tx.Exec(`INSERT INTO attribute_checksum VALUES (?, ?, ?)`,
					catalog, i, checksum(t.Detail, keys, codeOffsets, codes, numberOffsets, numbers))
			}
		}
		return err
	})
}

// Answer returns what was stored for a query since this crawl, or nil.
func (s *Snapshot) Answer(query string) ([]byte, error) {
	var answer []byte
	err := s.cache.db.QueryRow(`SELECT answer FROM answer WHERE crawl = ? AND query = ?`, s.ID, query).Scan(&answer)
	if errors.Is(err, sql.ErrNoRows) {
		return nil, nil
	}
	return answer, s.cache.explain(err)
}

// PutAnswer stores the endpoint's answer to a query for as long as the crawl lives.
func (s *Snapshot) PutAnswer(query string, answer []byte) error {
	return s.cache.exec(`INSERT OR REPLACE INTO answer VALUES (?, ?, ?)`, s.ID, query, string(answer))
}
