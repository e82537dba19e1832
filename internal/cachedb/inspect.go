package cachedb

import (
	"database/sql"
	"fmt"
	"os"
	"slices"
	"strings"
)

// Inspect calls read with the cache of any endpoint, open for reading only. It
// creates and changes no file. If a writer interferes, it calls read again.
func Inspect(path string, read func(*Cache) error) error {
	c := &Cache{path: path, readOnly: true, snapshots: make(map[*Snapshot]bool)}
	for {
		before, err := os.Stat(path)
		if err != nil {
			return c.explain(err)
		}
		file, err := realPath(path)
		if err != nil || !before.Mode().IsRegular() {
			return c.explain(errForeign)
		}
		// SQLite would create a log even to read. Where there is none, no process has the
		// file open, so we read it without locks and check afterwards that none wrote.
		parameters := "mode=ro&_busy_timeout=60000"
		_, noLog := os.Stat(file + "-wal")
		if noLog != nil {
			parameters += "&immutable=1"
		}
		if err = checkHeader(file); err == nil {
			c.db = connect(file, parameters)
			if empty, _ := identify(c.db); empty {
				err = errForeign
			} else {
				err = read(c)
			}
			c.db.Close()
		}
		if after, gone := os.Stat(path); noLog == nil || gone != nil || after.ModTime().Equal(before.ModTime()) {
			return c.explain(err)
		}
	}
}

// Source returns the URL, and any named graphs, that the file is the cache of.
func (c *Cache) Source() (name string, err error) {
	err = c.db.QueryRow(`SELECT name FROM source`).Scan(&name)
	return name, c.explain(err)
}

// SelectionKeys lists the keys of the stored selections, newest first.
func (s *Snapshot) SelectionKeys() ([]string, error) {
	return selectColumn[string](s.tx, `SELECT key FROM selection WHERE crawl = ? ORDER BY id DESC`, s.ID)
}

// Recipe returns the recipe of a fact set's attribute tables, or "" if it has none,
// and a function that reads them, whichever release stored them.
func (s *Snapshot) Recipe(factSet string) (recipe string, read func() ([]AttributeTable, error), err error) {
	stored, err := selectColumn[string](s.tx, `SELECT recipe FROM catalog WHERE crawl = ? AND fact_set = ?`, s.ID, factSet)
	recipe, packed := strings.CutPrefix(strings.Join(stored, ""), layout)
	if packed {
		return recipe, func() ([]AttributeTable, error) { return s.Attributes(factSet, recipe) }, err
	}
	return recipe, func() ([]AttributeTable, error) { return s.unpackedAttributes(factSet) }, err
}

// unpackedAttributes reads the first release's tables: arrays of full width, under one checksum.
func (s *Snapshot) unpackedAttributes(factSet string) (tables []AttributeTable, err error) {
	const query = `SELECT a.id, detail, keys, code_offsets, codes, number_offsets, numbers, checksum
		FROM catalog c JOIN attribute a ON a.catalog = c.id JOIN catalog_checksum USING (catalog)
		WHERE crawl = ? AND fact_set = ? ORDER BY position`
	words := func(b []byte) []uint32 { return decodeWords(slices.Concat([]byte{4}, b, make([]byte, padding))) }
	var all [][]byte
	var want int64
	err = eachRow(s.tx, query, []any{s.ID, factSet}, func(rows *sql.Rows) error {
		var t AttributeTable
		var keys, codeOffsets, codes, numberOffsets, numbers []byte
		err := rows.Scan(&t.ID, &t.Detail, &keys, &codeOffsets, &codes, &numberOffsets, &numbers, &want)
		if err == nil {
			t.Keys, err = decodeTerms(string(keys))
		}
		t.CodeOffsets, t.Codes, t.NumberOffsets = words(codeOffsets), words(codes), words(numberOffsets)
		t.Numbers = decodeFloats(append([]byte{rawFloats}, numbers...))
		tables, all = append(tables, t), append(all, t.Detail, keys, codeOffsets, codes, numberOffsets, numbers)
		return err
	})
	if err == nil && checksum(all...) != want {
		err = fmt.Errorf("%w (the attributes of %s fail their checksum)", ErrDamaged, factSet)
	}
	return tables, err
}
