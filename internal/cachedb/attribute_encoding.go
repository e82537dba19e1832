package cachedb

import (
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"math"
	"math/bits"
	"slices"
	"strings"

	"github.com/spade/spade/rdf"
)

// Attribute tables are little-endian arrays, as narrow as their values allow, since
// unpacking is faster than having SQLite read more bytes. An empty array is NULL.

// layout names this encoding. It begins every stored recipe, so that tables in
// another are made again.
const layout = "packed "

// A checksum notices what SQLite does not: a changed byte within a value.
func checksum(values ...[]byte) int64 {
	var sum uint32
	for _, value := range values {
		length := binary.LittleEndian.AppendUint64(nil, uint64(len(value)))
		sum = crc32.Update(crc32.Update(sum, crc32.IEEETable, length), crc32.IEEETable, value)
	}
	return int64(sum)
}

// encodeWords writes a width in bytes, then each word in that width.
func encodeWords(words []uint32) []byte {
	if len(words) == 0 {
		return nil
	}
	width := (bits.Len32(slices.Max(words)|1) + 7) / 8
	b := make([]byte, 1+width*len(words)+padding)
	b[0] = byte(width)
	for i, w := range words {
		binary.LittleEndian.PutUint32(b[1+width*i:], w)
	}
	return b
}

// padding follows the last word, so that four bytes can be read at any of them.
const padding = 3

// packedWords are encoded words.
type packedWords struct {
	data       []byte
	width, len int
	mask       uint32
}

func openWords(b []byte) packedWords {
	if len(b) <= padding || b[0] < 1 || b[0] > 4 {
		return packedWords{}
	}
	width := int(b[0])
	return packedWords{data: b[1:], width: width, len: (len(b) - 1 - padding) / width, mask: math.MaxUint32 >> (32 - 8*width)}
}

func (p *packedWords) at(i int) uint32 {
	return binary.LittleEndian.Uint32(p.data[p.width*i:]) & p.mask
}

func decodeWords(b []byte) []uint32 {
	packed := openWords(b)
	if packed.len == 0 {
		return nil
	}
	words := make([]uint32, packed.len)
	for i := range words {
		words[i] = packed.at(i)
	}
	return words
}

const (
	maxPlaces = 9    // of numbers that are stored as decimals
	rawFloats = 0xff // in place of the number of places
)

// encodeFloats writes a number of decimal places, the least value in units of the last
// place, and each value's distance from it as a word. Where that would lose a bit,
// it writes rawFloats and the values as they are.
func encodeFloats(floats []float64) []byte {
	if len(floats) == 0 {
		return nil
	}
	least := floats[0]
	for _, f := range floats {
		if f < least { // several times as fast as min, which looks out for NaN and -0
			least = f
		}
	}
	words := make([]uint32, len(floats))
	for places := range maxPlaces + 1 {
		scale := math.Pow10(places)
		if origin := math.RoundToEven(least * scale); toFixedPoint(words, floats, origin, scale) {
			return append(binary.LittleEndian.AppendUint64([]byte{byte(places)}, math.Float64bits(origin)), encodeWords(words)...)
		}
	}
	b := append(make([]byte, 0, 1+8*len(floats)), rawFloats)
	for _, f := range floats {
		b = binary.LittleEndian.AppendUint64(b, math.Float64bits(f))
	}
	return b
}

// toFixedPoint fills words, and reports whether they give back exactly the floats.
func toFixedPoint(words []uint32, floats []float64, origin, scale float64) bool {
	for i, f := range floats {
		words[i] = uint32(math.RoundToEven(f*scale) - origin)
		if math.Float64bits(fromFixedPoint(words[i], origin, scale)) != math.Float64bits(f) {
			return false
		}
	}
	return true
}

func fromFixedPoint(word uint32, origin, scale float64) float64 {
	return (origin + float64(word)) / scale
}

func decodeFloats(b []byte) []float64 {
	const header = 1 + 8
	if len(b) < header {
		return nil
	}
	float := func(i int) float64 { return math.Float64frombits(binary.LittleEndian.Uint64(b[1+8*i:])) }
	if b[0] == rawFloats {
		floats := make([]float64, (len(b)-1)/8)
		for i := range floats {
			floats[i] = float(i)
		}
		return floats
	}
	origin, scale, packed := float(0), math.Pow10(int(b[0])), openWords(b[header:])
	floats := make([]float64, packed.len)
	for i := range floats {
		floats[i] = fromFixedPoint(packed.at(i), origin, scale)
	}
	return floats
}

// encodeTerms writes one N-Triples term a line.
func encodeTerms(terms []rdf.Term) []byte {
	var b []byte
	for _, t := range terms {
		b = append(append(b, t.String()...), '\n')
	}
	return b
}

func decodeTerms(text string) ([]rdf.Term, error) {
	var terms []rdf.Term
	for line := range strings.Lines(text) {
		t, err := rdf.ParseTerm(strings.TrimSuffix(line, "\n"))
		if err != nil {
			return nil, fmt.Errorf("%w (key of an attribute: %w)", ErrDamaged, err)
		}
		terms = append(terms, t)
	}
	return terms, nil
}
