package cachedb

import (
	"bytes"
	"compress/zlib"
	"database/sql"
	"encoding/binary"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/spade/spade/rdf"
)

const replySchema = `
CREATE TABLE IF NOT EXISTS reply (
	id       INTEGER PRIMARY KEY,
	crawl    INTEGER NOT NULL REFERENCES crawl ON DELETE CASCADE,
	question TEXT NOT NULL,
	subjects BLOB NOT NULL,
	rows     BLOB NOT NULL
);
CREATE INDEX IF NOT EXISTS reply_by_question ON reply (crawl, question);`

// A Reply is all that an endpoint answered to one question about some subjects. It
// is kept as it came, so that another crawl can take it in place of a request.
type Reply struct {
	Question string
	// Subjects holds the version that each subject had before it was asked about, or "".
	Subjects map[string]string
	// Rows are all of one length.
	Rows [][]rdf.Term
}

// Keep has the batch store a reply when it is committed.
func (b *Batch) Keep(r Reply) {
	subjects := make([][]rdf.Term, 0, len(r.Subjects))
	for iri, version := range r.Subjects {
		subjects = append(subjects, []rdf.Term{rdf.NewIRI(iri), rdf.NewText(version, "")})
	}
	b.reply = &storedReply{r.Question, deflate(encodeRows(subjects)), deflate(encodeRows(r.Rows))}
}

type storedReply struct {
	question       string
	subjects, rows []byte
}

func (r *storedReply) insert(tx *sql.Tx, crawl int64) error {
	if r == nil {
		return nil
	}
	_, err := tx.Exec(`INSERT INTO reply VALUES (NULL, ?, ?, ?, ?)`, crawl, r.question, r.subjects, r.rows)
	return err
}

// A ReplaySource is a crawl, finished or not, that has kept replies.
type ReplaySource struct {
	ID               int64
	Task             string
	Started, Stopped time.Time
	Finished         bool
}

// Replayable lists the crawls that have kept replies, newest first.
func (c *Cache) Replayable() (replayable []ReplaySource, err error) {
	const query = `SELECT id, task, started, touched, finished IS NOT NULL FROM crawl
		WHERE EXISTS (SELECT 1 FROM reply WHERE reply.crawl = crawl.id) ORDER BY touched DESC`
	err = eachRow(c.db, query, nil, func(rows *sql.Rows) error {
		var d ReplaySource
		var started, stopped int64
		err := rows.Scan(&d.ID, &d.Task, &started, &stopped, &d.Finished)
		d.Started, d.Stopped = time.Unix(0, started), time.Unix(0, stopped)
		replayable = append(replayable, d)
		return err
	})
	return replayable, c.explain(err)
}

// Replies calls take with each reply of a crawl to a question that has a wanted
// subject. A damaged one is passed over, since it can be asked for again.
func (c *Cache) Replies(crawl int64, question string, wanted func(subject, version string) bool, take func(Reply) error) error {
	ids, err := selectColumn[int64](c.db, `SELECT id FROM reply WHERE crawl = ? AND question = ? ORDER BY id`, crawl, question)
	if err != nil {
		return c.explain(err)
	}
	for _, id := range ids {
		var stored storedReply
		if err := c.db.QueryRow(`SELECT subjects, rows FROM reply WHERE id = ?`, id).Scan(&stored.subjects, &stored.rows); err != nil {
			return c.explain(err)
		}
		r := Reply{Question: question, Subjects: make(map[string]string)}
		subjects, _ := inflateRows(stored.subjects)
		for _, s := range subjects {
			if len(s) == 2 && wanted(s[0].Value, s[1].Value) {
				r.Subjects[s[0].Value] = s[1].Value
			}
		}
		if len(r.Subjects) == 0 {
			continue
		}
		if r.Rows, err = inflateRows(stored.rows); err != nil {
			continue
		}
		if err := take(r); err != nil {
			return err
		}
	}
	return nil
}

// Backdate notes that the crawl holds data that was read as early as t.
func (w *Writer) Backdate(t time.Time) error {
	return w.cache.exec(`UPDATE crawl SET started = min(started, ?) WHERE id = ?`, t.UnixNano(), w.crawl)
}

// encodeRows numbers the terms, and spells each after its number's first use.
func encodeRows(rows [][]rdf.Term) []byte {
	if len(rows) == 0 {
		return nil
	}
	b := binary.AppendUvarint(nil, uint64(len(rows[0])))
	numbers := make(map[rdf.Term]int)
	for _, row := range rows {
		for _, t := range row {
			n, known := numbers[t]
			if !known {
				n = len(numbers)
				numbers[t] = n
			}
			if b = binary.AppendUvarint(b, uint64(n)); !known {
				b = appendString(appendString(appendString(append(b, byte(t.Kind)), t.Value), t.Datatype), t.Language)
			}
		}
	}
	return b
}

func decodeRows(data string) (rows [][]rdf.Term, err error) {
	if data == "" {
		return nil, nil
	}
	d := decoder{rest: data}
	width := d.below(len(data))
	d.require(width > 0)
	var terms []rdf.Term
	for d.rest != "" {
		row := make([]rdf.Term, width)
		for i := range row {
			n := d.below(len(terms) + 1)
			if n == len(terms) {
				terms = append(terms, rdf.Term{Kind: rdf.Kind(d.below(int(rdf.Literal) + 1)), Value: d.string(), Datatype: d.string(), Language: d.string()})
			}
			row[i] = terms[n]
		}
		rows = append(rows, row)
	}
	return rows, d.finish("reply")
}

func deflate(data []byte) []byte {
	var b bytes.Buffer
	w, _ := zlib.NewWriterLevel(&b, zlib.BestSpeed) // neither that level nor writing to memory can fail
	_, _ = w.Write(data)
	_ = w.Close()
	return b.Bytes()
}

func inflateRows(data []byte) ([][]rdf.Term, error) {
	var text strings.Builder
	r, err := zlib.NewReader(bytes.NewReader(data))
	if err == nil {
		_, err = io.Copy(&text, r) //nolint:gosec // we wrote it ourselves, from a reply of bounded size
	}
	if err != nil {
		return nil, fmt.Errorf("%w (%w)", ErrDamaged, err)
	}
	return decodeRows(text.String())
}
