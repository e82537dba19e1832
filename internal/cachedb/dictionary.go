package cachedb

import (
	"database/sql"
	"encoding/binary"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/rdf"
)

// pageSize is the most keys in one page, and in one statement.
const pageSize = 256

// blankMark begins the key of a blank node. UTF-8 has no such byte.
const blankMark = "\xff"

// keyOf returns the name of an IRI or a blank node in the dictionary.
func keyOf(t rdf.Term) string {
	if t.Kind == rdf.Blank {
		return blankMark + t.Value
	}
	return t.Value
}

// termOf labels a blank node by its number, since the engine's label may not
// be one that N-Triples allows.
func termOf(key string, n graph.Node) rdf.Term {
	if strings.HasPrefix(key, blankMark) {
		return rdf.NewBlank("b" + strconv.Itoa(int(n)))
	}
	return rdf.NewIRI(key)
}

// encodePage spells each key as what it shares with the one before, and the rest.
func encodePage(keys []string) []byte {
	b := binary.AppendUvarint(nil, uint64(len(keys)))
	previous := ""
	for _, key := range keys {
		shared := 0
		for shared < min(len(key), len(previous)) && key[shared] == previous[shared] {
			shared++
		}
		b = appendString(binary.AppendUvarint(b, uint64(shared)), key[shared:])
		previous = key
	}
	return b
}

// decodePage returns keys that are parts of one string.
func decodePage(data string) ([]string, error) {
	d := decoder{rest: data}
	keys := make([]string, d.below(pageSize+1))
	// The first pass finds the size.
	size, length, sizing := 0, 0, d
	for range keys {
		length = sizing.below(length+1) + len(sizing.string())
		size += length
	}
	var text strings.Builder
	text.Grow(size)
	previous := ""
	for i := range keys {
		start := text.Len()
		text.WriteString(previous[:d.below(len(previous)+1)])
		text.WriteString(d.string())
		keys[i] = text.String()[start:]
		previous = keys[i]
	}
	return keys, d.finish("page of the dictionary")
}

// insertKeys numbers keys from first on.
func insertKeys(tx *sql.Tx, crawl int64, first graph.Node, keys []string) error {
	next := first
	for page := range slices.Chunk(keys, pageSize) {
		if _, err := tx.Exec(`INSERT INTO node_page VALUES (?, ?, ?)`, crawl, next, encodePage(page)); err != nil {
			return err
		}
		next += graph.Node(len(page))
	}
	// In their own order, keys that share a page of the index come together.
	order := make([]int, len(keys))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int { return strings.Compare(keys[a], keys[b]) })
	for some := range slices.Chunk(order, pageSize) {
		var values strings.Builder
		args := make([]any, len(some))
		for i, k := range some {
			fmt.Fprintf(&values, ",(%d,?,%d)", crawl, first+graph.Node(k))
			args[i] = []byte(keys[k])
		}
		if _, err := tx.Exec(`INSERT INTO node VALUES `+values.String()[1:], args...); err != nil {
			return err
		}
	}
	return nil
}

// selectNodes adds to nodes those keys that the dictionary has.
func selectNodes(q querier, crawl int64, keys []string, nodes map[string]graph.Node) error {
	for some := range slices.Chunk(keys, pageSize) {
		args := []any{crawl}
		for _, key := range some {
			args = append(args, []byte(key))
		}
		query := `SELECT key, id FROM node WHERE crawl = ? AND key IN (?` + strings.Repeat(",?", len(some)-1) + `)`
		err := eachRow(q, query, args, func(rows *sql.Rows) error {
			var key string
			var n graph.Node
			err := rows.Scan(&key, &n)
			nodes[key] = n
			return err
		})
		if err != nil {
			return err
		}
	}
	return nil
}
