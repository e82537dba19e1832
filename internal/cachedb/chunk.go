package cachedb

import (
	"encoding/binary"
	"slices"
	"strings"
	"sync"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/rdf"
)

// A pair is a subject and an object in one word, which sorts by subject.
type pair uint64

func newPair(s graph.Node, o graph.Object) pair { return pair(s)<<32 | pair(uint32(o)) }

func (p pair) subject() graph.Node  { return graph.Node(p >> 32) }
func (p pair) object() graph.Object { return graph.Object(uint32(p)) }

// A chunk is some triples of one property. docs/cache.md gives its encoding.
type chunk struct {
	pairs    []pair
	literals literalSet
	objects  []graph.Object // scratch space for decode
}

// intern returns the object that stands for a literal in this chunk.
func (c *chunk) intern(literal rdf.Term) graph.Object {
	f := c.literals.typeID(literalType{literal.Datatype, literal.Language})
	return graph.LiteralObject(c.literals.add(textKey(literal.Value), f, literal.Value))
}

// mergers recycles the memory that merging takes, which is more than its result needs.
var mergers = sync.Pool{New: func() any { return new(chunk) }}

// mergeChunks decodes the chunks of a property, which hold so many triples.
func mergeChunks(blobs []string, triples int, nodes graph.Node) (*graph.Edges, error) {
	e := &graph.Edges{Subjects: make([]graph.Node, 0, triples), Objects: make([]graph.Object, 0, triples)}
	c := mergers.Get().(*chunk)
	defer mergers.Put(c)
	c.pairs = c.pairs[:0]
	c.literals.reset(triples)
	for i, blob := range blobs {
		if err := c.decode(blob, nodes); err != nil {
			return nil, err
		}
		// Chunks often follow each other, and then the triples need no sorting.
		if c.follows(e) {
			c.moveTo(e)
			continue
		}
		c.pairs = slices.Grow(c.pairs, max(0, triples-len(c.pairs)))
		for at, subject := range e.Subjects {
			c.pairs = append(c.pairs, newPair(subject, e.Objects[at]))
		}
		for _, blob := range blobs[i+1:] {
			if err := c.decode(blob, nodes); err != nil {
				return nil, err
			}
		}
		c.normalize()
		e.Subjects, e.Objects = e.Subjects[:0], e.Objects[:0]
		c.moveTo(e)
		break
	}
	e.Literals = c.literals.terms()
	return e, nil
}

// follows reports whether the triples of c rise, from above the last of e.
func (c *chunk) follows(e *graph.Edges) bool {
	for i := 1; i < len(c.pairs); i++ {
		if c.pairs[i] <= c.pairs[i-1] {
			return false
		}
	}
	last := len(e.Subjects) - 1
	return last < 0 || len(c.pairs) == 0 || c.pairs[0] > newPair(e.Subjects[last], e.Objects[last])
}

// moveTo appends the triples to e, and empties c of them.
func (c *chunk) moveTo(e *graph.Edges) {
	subjects, objects := e.Subjects, e.Objects
	for _, p := range c.pairs {
		subjects, objects = append(subjects, p.subject()), append(objects, p.object())
	}
	e.Subjects, e.Objects, c.pairs = subjects, objects, c.pairs[:0]
}

// normalize sorts the triples and drops repeats, whose number it returns.
func (c *chunk) normalize() (repeats int) {
	n := len(c.pairs)
	slices.Sort(c.pairs)
	c.pairs = slices.Compact(c.pairs)
	return n - len(c.pairs)
}

// links returns the number of triples whose object is a node.
func (c *chunk) links() (n int) {
	for _, p := range c.pairs {
		if _, isNode := p.object().Node(); isNode {
			n++
		}
	}
	return n
}

// encode returns the bytes of a normalized chunk.
func (c *chunk) encode() []byte {
	b := binary.AppendUvarint(nil, uint64(c.literals.len()))
	var types uint32 // that are written already
	for i, entry := range c.literals.entries {
		b = binary.AppendUvarint(b, uint64(entry.typ))
		if entry.typ == types {
			f := c.literals.types[types]
			b = appendString(appendString(b, f.datatype), f.language)
			types++
		}
		text := c.literals.text(i)
		b = append(binary.AppendUvarint(b, uint64(len(text))), text...)
	}
	b = binary.AppendUvarint(b, uint64(len(c.pairs)))
	var previous graph.Node
	for _, p := range c.pairs {
		b = binary.AppendUvarint(b, uint64(p.subject()-previous))
		b = binary.AppendVarint(b, int64(p.object()))
		previous = p.subject()
	}
	return b
}

// decode adds the triples of an encoded chunk, from a crawl with that many nodes.
func (c *chunk) decode(data string, nodes graph.Node) error {
	d := decoder{rest: data}
	literals := c.decodeLiterals(&d)
	triples, subject := d.below(len(data)), 0
	pairs := slices.Grow(c.pairs, triples)
	for range triples {
		subject += d.below(int(nodes) - subject)
		switch o := d.uvarint(); { // zigzag: nodes are even, literals odd
		case o&1 == 0 && o>>1 < uint64(nodes):
			pairs = append(pairs, newPair(graph.Node(subject), graph.NodeObject(graph.Node(o>>1))))
		case o&1 == 1 && o>>1 < uint64(len(literals)):
			pairs = append(pairs, newPair(graph.Node(subject), literals[o>>1]))
		default:
			d.require(false)
		}
	}
	c.pairs = pairs
	return d.finish("chunk of triples")
}

// decodeLiterals adds the literals of an encoded chunk, and returns their objects. It reads
// a run of them and then looks those up, so that the processor overlaps the reads from memory.
func (c *chunk) decodeLiterals(d *decoder) []graph.Object {
	var types []uint32
	var buffer [64]struct {
		key  uint64
		typ  uint32
		text string
	}
	count := d.below(len(d.rest))
	c.objects = slices.Grow(c.objects[:0], count)
	for len(c.objects) < count {
		run := buffer[:min(len(buffer), count-len(c.objects))]
		for i := range run {
			f := d.below(len(types) + 1)
			if f == len(types) {
				types = append(types, c.literals.typeID(literalType{strings.Clone(d.string()), strings.Clone(d.string())}))
			}
			text := d.string()
			run[i].key, run[i].typ, run[i].text = textKey(text), types[f], text
		}
		for i := range run {
			c.objects = append(c.objects, graph.LiteralObject(c.literals.add(run[i].key, run[i].typ, run[i].text)))
		}
	}
	return c.objects
}
