package cache

import (
	"encoding/binary"
	"fmt"
	"slices"
	"strings"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/rdf"
)

// A pair is a subject and an object in one word, which sorts by subject.
type pair uint64

func newPair(s graph.Node, o graph.Object) pair { return pair(s)<<32 | pair(uint32(o)) }

func (p pair) subject() graph.Node  { return graph.Node(p >> 32) }
func (p pair) object() graph.Object { return graph.Object(uint32(p)) }

// A flavour is what a literal has besides its text.
type flavour struct{ datatype, language string }

// A chunk is some triples of one property. docs/cache.md gives its encoding.
type chunk struct {
	pairs    []pair
	literals []rdf.Term
	index    map[flavour]*textIndex // of literals

	// The part of index that was used last. Most properties have one flavour.
	flavour flavour
	texts   *textIndex
}

// A textIndex finds the literals of one flavour. A short text, as most numbers are,
// is packed into its key, which spares each look-up a read from elsewhere in memory.
type textIndex struct {
	short map[uint64]graph.Object
	long  map[string]graph.Object
}

// intern returns the object that stands for a literal in this chunk.
func (c *chunk) intern(literal rdf.Term) graph.Object {
	if f := (flavour{literal.Datatype, literal.Language}); c.texts == nil || f != c.flavour {
		if c.index == nil {
			c.index = make(map[flavour]*textIndex)
		}
		if c.index[f] == nil {
			c.index[f] = &textIndex{make(map[uint64]graph.Object), make(map[string]graph.Object)}
		}
		c.flavour, c.texts = f, c.index[f]
	}
	const longestShort = 7
	if len(literal.Value) > longestShort {
		return internBy(c, c.texts.long, literal.Value, literal)
	}
	key := uint64(1) // so that the length counts
	for i := range len(literal.Value) {
		key = key<<8 | uint64(literal.Value[i])
	}
	return internBy(c, c.texts.short, key, literal)
}

func internBy[K uint64 | string](c *chunk, index map[K]graph.Object, key K, literal rdf.Term) graph.Object {
	o, ok := index[key]
	if !ok {
		o = c.add(literal)
		index[key] = o
	}
	return o
}

// add is intern for a literal that is known to be new.
func (c *chunk) add(literal rdf.Term) graph.Object {
	c.literals = append(c.literals, literal)
	return graph.LiteralObject(len(c.literals) - 1)
}

// mergeChunks decodes the chunks of a property, which hold so many triples, into
// one that is normalized.
func mergeChunks(blobs []string, triples int, nodes graph.Node) (*chunk, error) {
	if len(blobs) == 1 {
		return decodeChunk(blobs[0], nodes)
	}
	c := &chunk{pairs: make([]pair, 0, triples)}
	for _, blob := range blobs {
		if err := c.decode(blob, nodes, c.intern); err != nil {
			return nil, err
		}
	}
	c.normalize()
	c.literals = detached(c.literals)
	return c, nil
}

// detached copies literals, and their texts into one string. Texts that are parts of
// blobs would keep all the blobs in memory.
func detached(literals []rdf.Term) []rdf.Term {
	size := 0
	for i := range literals {
		size += len(literals[i].Value)
	}
	var texts strings.Builder
	texts.Grow(size)
	literals = slices.Clone(literals)
	for i := range literals {
		start := texts.Len()
		texts.WriteString(literals[i].Value)
		literals[i].Value = texts.String()[start:]
	}
	return literals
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

// edges returns a normalized chunk in the form that the analysis reads.
func (c *chunk) edges() *graph.Edges {
	e := &graph.Edges{
		Subjects: make([]graph.Node, len(c.pairs)),
		Objects:  make([]graph.Object, len(c.pairs)),
		Literals: c.literals,
	}
	for i, p := range c.pairs {
		e.Subjects[i], e.Objects[i] = p.subject(), p.object()
	}
	return e
}

// encode returns the bytes of a normalized chunk.
func (c *chunk) encode() []byte {
	b := binary.AppendUvarint(nil, uint64(len(c.literals)))
	flavours := make(map[flavour]int)
	for _, literal := range c.literals {
		f := flavour{literal.Datatype, literal.Language}
		i, known := flavours[f]
		if !known {
			i = len(flavours)
			flavours[f] = i
		}
		b = binary.AppendUvarint(b, uint64(i))
		if !known {
			b = appendString(appendString(b, f.datatype), f.language)
		}
		b = appendString(b, literal.Value)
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

// decodeChunk reads a chunk of a crawl that has the given number of nodes.
func decodeChunk(data string, nodes graph.Node) (*chunk, error) {
	c := new(chunk)
	return c, c.decode(data, nodes, c.add)
}

// decode adds the triples of an encoded chunk. place gives each literal its object.
func (c *chunk) decode(data string, nodes graph.Node, place func(rdf.Term) graph.Object) error {
	d := decoder{rest: data}
	literals := make([]graph.Object, d.below(len(data)))
	c.literals = slices.Grow(c.literals, len(literals))
	var flavours []flavour
	for i := range literals {
		f := d.below(len(flavours) + 1)
		if f == len(flavours) {
			flavours = append(flavours, flavour{strings.Clone(d.string()), strings.Clone(d.string())})
		}
		literals[i] = place(rdf.Term{
			Kind: rdf.Literal, Value: d.string(),
			Datatype: flavours[f].datatype, Language: flavours[f].language,
		})
	}
	triples, subject := d.below(len(data)), 0
	c.pairs = slices.Grow(c.pairs, triples)
	for range triples {
		subject += d.below(int(nodes) - subject)
		switch o := d.uvarint(); { // zigzag: nodes are even, literals odd
		case o&1 == 0 && o>>1 < uint64(nodes):
			c.pairs = append(c.pairs, newPair(graph.Node(subject), graph.NodeObject(graph.Node(o>>1))))
		case o&1 == 1 && o>>1 < uint64(len(literals)):
			c.pairs = append(c.pairs, newPair(graph.Node(subject), literals[o>>1]))
		default:
			d.require(false)
		}
	}
	return d.finish("chunk of triples")
}

func appendString(b []byte, s string) []byte {
	return append(binary.AppendUvarint(b, uint64(len(s))), s...)
}

// A decoder reads numbers and strings. After a fault it yields zero values,
// so its user checks once, at the end.
type decoder struct {
	rest string
	bad  bool
}

func (d *decoder) require(ok bool) {
	if !ok {
		d.rest, d.bad = "", true
	}
}

func (d *decoder) uvarint() (n uint64) {
	for i := range min(len(d.rest), binary.MaxVarintLen64) {
		b := d.rest[i]
		n |= uint64(b&0x7f) << (7 * i)
		if b < 0x80 {
			d.rest = d.rest[i+1:]
			return n
		}
	}
	d.require(false)
	return 0
}

// below reads a number that must be less than limit.
func (d *decoder) below(limit int) int {
	if n := d.uvarint(); n < uint64(limit) {
		return int(n)
	}
	d.require(false)
	return 0
}

func (d *decoder) string() string {
	n := d.uvarint()
	if n > uint64(len(d.rest)) {
		d.require(false)
		return ""
	}
	s := d.rest[:n]
	d.rest = d.rest[n:]
	return s
}

func (d *decoder) finish(what string) error {
	if d.bad || d.rest != "" {
		return fmt.Errorf("%w (malformed %s)", ErrDamaged, what)
	}
	return nil
}
