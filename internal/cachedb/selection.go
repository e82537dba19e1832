package cachedb

import (
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/spade/spade/internal/graph"
)

const selectionSchema = `
CREATE TABLE IF NOT EXISTS selection (
	id      INTEGER PRIMARY KEY,
	crawl   INTEGER NOT NULL REFERENCES crawl ON DELETE CASCADE,
	key     TEXT NOT NULL,
	sets    TEXT NOT NULL,
	members BLOB NOT NULL, -- a bitmap for each set
	UNIQUE (crawl, key)
);`

// keptSelections is how many selections a crawl keeps.
const keptSelections = 16

// A Selection is the fact sets that some request found in a crawl.
type Selection struct {
	Sets      []graph.FactSet  `json:"sets"`
	Omissions []graph.Omission `json:"omissions"`
}

// Selection returns what was stored under a key, and whether anything was.
func (s *Snapshot) Selection(key string) (selection Selection, found bool, err error) {
	var sets []byte
	var members decoder
	err = s.cache.db.QueryRow(`SELECT sets, members FROM selection WHERE crawl = ? AND key = ?`, s.ID, key).Scan(&sets, &members.rest)
	if errors.Is(err, sql.ErrNoRows) {
		return Selection{}, false, nil
	}
	if err == nil && json.Unmarshal(sets, &selection) != nil {
		err = fmt.Errorf("%w (malformed selection)", ErrDamaged)
	}
	for i := 0; i < len(selection.Sets) && err == nil; i++ {
		selection.Sets[i].Members, err = decodeBitmap([]byte(members.string()))
	}
	if err == nil {
		err = members.finish("selection")
	}
	return selection, err == nil, s.cache.explain(err)
}

// PutSelection stores a selection, in place of the oldest if there are many.
func (s *Snapshot) PutSelection(key string, selection Selection) error {
	sets, err := json.Marshal(selection)
	if err != nil {
		return err
	}
	members := []byte{}
	for _, set := range selection.Sets {
		members = appendString(members, string(encodeBitmap(set.Members)))
	}
	return s.cache.transact(func(tx *sql.Tx) error {
		_, err := tx.Exec(`INSERT OR REPLACE INTO selection (crawl, key, sets, members) VALUES (?, ?, ?, ?)`, s.ID, key, string(sets), members)
		if err == nil {
			_, err = tx.Exec(`DELETE FROM selection WHERE id IN
				(SELECT id FROM selection WHERE crawl = ? ORDER BY id DESC LIMIT -1 OFFSET ?)`, s.ID, keptSelections)
		}
		return err
	})
}
