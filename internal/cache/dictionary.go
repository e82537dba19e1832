package cache

import (
	"cmp"
	"database/sql"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/rdf"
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

func decodePage(data string) ([]string, error) {
	d := decoder{rest: data}
	keys := make([]string, d.below(pageSize+1))
	previous := ""
	for i := range keys {
		keys[i] = previous[:d.below(len(previous)+1)] + d.string()
		previous = keys[i]
	}
	return keys, d.finish("page of the dictionary")
}

// insertKeys numbers keys from first on.
func insertKeys(tx *sql.Tx, crawl int64, first graph.Node, keys []string) error {
	for page := range slices.Chunk(keys, pageSize) {
		if _, err := tx.Exec(`INSERT INTO node_page VALUES (?, ?, ?)`, crawl, first, encodePage(page)); err != nil {
			return err
		}
		var values strings.Builder
		args := make([]any, len(page))
		for i, key := range page {
			fmt.Fprintf(&values, ",(%d,?,%d)", crawl, first)
			args[i] = []byte(key)
			first++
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

// selectTerms visits the nodes in rising order, so that it reads no page twice.
func selectTerms(q querier, crawl int64, nodes []graph.Node) ([]rdf.Term, error) {
	order := make([]int, len(nodes))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(nodes[a], nodes[b]) })
	var (
		terms = make([]rdf.Term, len(nodes))
		first graph.Node
		page  []string
		err   error
	)
	for _, i := range order {
		n := nodes[i]
		if int(n-first) >= len(page) {
			if first, page, err = selectPage(q, crawl, n); err != nil {
				return nil, err
			}
		}
		terms[i] = termOf(page[n-first], n)
	}
	return terms, nil
}

// selectPage returns the page that holds n.
func selectPage(q querier, crawl int64, n graph.Node) (first graph.Node, keys []string, err error) {
	var data string
	err = q.QueryRow(`SELECT first, keys FROM node_page WHERE crawl = ? AND first <= ? ORDER BY first DESC LIMIT 1`, crawl, n).
		Scan(&first, &data)
	if err == nil {
		keys, err = decodePage(data)
	}
	if errors.Is(err, sql.ErrNoRows) || err == nil && int(n-first) >= len(keys) {
		err = fmt.Errorf("the crawl has no node %d", n)
	}
	return first, keys, err
}
