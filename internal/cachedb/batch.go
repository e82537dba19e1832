package cachedb

import (
	"database/sql"
	"strings"
	"time"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/rdf"
)

// These bound a Writer's memory, whatever the size of the crawl.
const (
	spillBytes  = 4 << 20  // of triples that a Batch holds before it writes them
	recentBytes = 4 << 20  // of the dictionary that stay in memory
	wholeBytes  = 64 << 20 // the same, after [Writer.ExpectWholeGraph]
)

// A Batch is triples that are kept all or not at all, such as one reply. It
// may be of any size. One goroutine uses it, and ends with Commit or Discard.
type Batch struct {
	w       *Writer
	id      int64
	spilled bool
	repeats int
	reply   *storedReply

	// The triples not yet written. Their nodes are indexes into keys.
	chunks map[string]*chunk
	keys   []string
	local  map[string]graph.Node
	bytes  int
}

// NewBatch returns an empty batch.
func (w *Writer) NewBatch() *Batch {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.batches++
	return &Batch{w: w, id: w.batches, chunks: make(map[string]*chunk), local: make(map[string]graph.Node)}
}

// Add adds a triple. Blank nodes with the same label are one node throughout
// the crawl.
func (b *Batch) Add(subject rdf.Term, property string, object rdf.Term) error {
	c := b.chunks[property]
	if c == nil {
		c = new(chunk)
		b.chunks[property] = c
	}
	s := b.node(subject)
	if object.Kind == rdf.Literal {
		c.pairs = append(c.pairs, newPair(s, c.intern(object)))
	} else {
		c.pairs = append(c.pairs, newPair(s, graph.NodeObject(b.node(object))))
	}
	const overhead = 32
	if b.bytes += overhead + len(object.Value); b.bytes < spillBytes {
		return nil
	}
	b.spilled = true
	return b.write(nil)
}

func (b *Batch) node(t rdf.Term) graph.Node {
	key := keyOf(t)
	if last := len(b.keys) - 1; last >= 0 && b.keys[last] == key {
		return graph.Node(last)
	}
	n, ok := b.local[key]
	if !ok {
		n = graph.Node(len(b.keys))
		b.local[key] = n
		b.keys = append(b.keys, key)
		b.bytes += len(key)
	}
	return n
}

// Commit keeps the triples and notes the step as done, both or neither.
func (b *Batch) Commit(step Step) error { return b.write(&step) }

// Repeated reports whether a committed batch was seen to hold a triple twice.
func (b *Batch) Repeated() bool { return b.repeats > 0 }

// Discard forgets the triples.
func (b *Batch) Discard() error {
	if !b.spilled {
		return nil
	}
	b.w.mu.Lock()
	defer b.w.mu.Unlock()
	return b.w.cache.exec(`DELETE FROM chunk WHERE crawl = ? AND batch = ?`, b.w.crawl, b.id)
}

// write stores the buffered triples, and the step if there is one. The Writer
// learns of new nodes only after the commit, so a failure leaves it consistent.
func (b *Batch) write(step *Step) error {
	w := b.w
	w.mu.Lock()
	defer w.mu.Unlock()
	nodes, added, stored, err := w.number(b.keys)
	if err != nil {
		return w.cache.explain(err)
	}
	blanks := w.blanks.Clone()
	for i, key := range added {
		if strings.HasPrefix(key, blankMark) {
			blanks.Add(w.nodes + graph.Node(i))
		}
	}
	total := w.nodes + graph.Node(len(added))
	err = w.cache.transact(func(tx *sql.Tx) error {
		_, err := tx.Exec(`UPDATE crawl SET nodes = ?, blanks = ?, touched = ? WHERE id = ?`,
			total, encodeBitmap(blanks), time.Now().UnixNano(), w.crawl)
		if err != nil {
			return err
		}
		if err := insertKeys(tx, w.crawl, w.nodes, added); err != nil {
			return err
		}
		if err := b.insertChunks(tx, nodes); err != nil || step == nil {
			return err
		}
		if err := b.reply.insert(tx, b.w.crawl); err != nil {
			return err
		}
		_, err = tx.Exec(`INSERT INTO step VALUES (?, ?, ?, ?, ?)`, w.crawl, b.id, step.Name, step.Rows, encodeBitmap(step.Subjects))
		return err
	})
	if err != nil {
		return err
	}
	w.remember(added, stored)
	w.nodes, w.blanks = total, blanks
	clear(b.chunks)
	clear(b.local)
	b.keys, b.bytes = b.keys[:0], 0
	return nil
}

func (b *Batch) insertChunks(tx *sql.Tx, nodes []graph.Node) error {
	for property, c := range b.chunks {
		for i, p := range c.pairs {
			object := p.object()
			if n, isNode := object.Node(); isNode {
				object = graph.NodeObject(nodes[n])
			}
			c.pairs[i] = newPair(nodes[p.subject()], object)
		}
		if repeats := c.normalize(); !strings.HasPrefix(property, Scratch) {
			b.repeats += repeats
		}
		_, err := tx.Exec(`INSERT INTO chunk VALUES (?, ?, ?, ?, ?, ?)`,
			b.w.crawl, property, b.id, len(c.pairs), c.links(), c.encode())
		if err != nil {
			return err
		}
	}
	return nil
}

// number returns the node of each key, the keys that got a new one, and those that
// had to be looked up in the file.
func (w *Writer) number(keys []string) (nodes []graph.Node, added []string, stored map[string]graph.Node, err error) {
	stored = make(map[string]graph.Node)
	if w.evicted {
		var unknown []string
		for _, key := range keys {
			if _, ok := w.recent[key]; !ok {
				unknown = append(unknown, key)
			}
		}
		if err := selectNodes(w.q, w.crawl, unknown, stored); err != nil {
			return nil, nil, nil, err
		}
	}
	nodes = make([]graph.Node, len(keys))
	for i, key := range keys {
		n, ok := w.recent[key]
		if !ok {
			n, ok = stored[key]
		}
		if !ok {
			n = w.nodes + graph.Node(len(added))
			added = append(added, key)
		}
		nodes[i] = n
	}
	return nodes, added, stored, nil
}

// remember adds to w.recent the keys that number did not find there.
// The added ones are not yet counted in w.nodes.
func (w *Writer) remember(added []string, stored map[string]graph.Node) {
	if w.size > w.limit {
		clear(w.recent)
		w.size, w.evicted = 0, true
	}
	add := func(key string, n graph.Node) {
		const overhead = 48
		w.recent[key] = n
		w.size += overhead + len(key)
	}
	for i, key := range added {
		add(strings.Clone(key), w.nodes+graph.Node(i)) // or it would keep its whole row in memory
	}
	for key, n := range stored {
		add(key, n)
	}
}
