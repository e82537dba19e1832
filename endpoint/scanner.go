package endpoint

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"iter"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// A scanner reads JSON from a stream in bounded memory. It exists because
// encoding/json is several times slower and cannot bound a string.
//
// It keeps its first error. From then on the input seems to be at its end, so
// callers need check only once, with finish.
type scanner struct {
	r       io.Reader
	limits  limits
	buffer  []byte
	unread  []byte // the part of buffer that is still to scan
	scratch []byte // a string with escapes, or one that spans two reads
	key     []byte
	depth   int
	readErr error // what r will say once unread is used up
	err     error
}

func newScanner(r io.Reader, limits limits) *scanner {
	return &scanner{r: r, limits: limits, buffer: make([]byte, bufferSize)}
}

// fail records err, unless it is nil or not the first.
func (s *scanner) fail(err error) {
	if s.err == nil && err != nil {
		s.err, s.unread = err, nil
	}
}

// more reports whether there is input left, reading some if need be.
func (s *scanner) more() bool {
	for len(s.unread) == 0 && s.err == nil && s.readErr == nil {
		var n int
		n, s.readErr = s.r.Read(s.buffer)
		s.unread = s.buffer[:n]
	}
	return len(s.unread) > 0
}

// need is like more, but the end of the input is an error.
func (s *scanner) need() bool {
	if s.more() {
		return true
	}
	if errors.Is(s.readErr, io.EOF) {
		s.fail(io.ErrUnexpectedEOF)
	}
	s.fail(s.readErr)
	return false
}

// finish returns the first error. Only white space may be left in the input.
func (s *scanner) finish() error {
	for s.more() {
		if s.unread = bytes.TrimLeft(s.unread, " \t\r\n"); len(s.unread) > 0 {
			s.fail(errTrailing)
		}
	}
	if !errors.Is(s.readErr, io.EOF) {
		s.fail(s.readErr)
	}
	return s.err
}

// peek skips white space and returns the next byte, or 0 after an error.
func (s *scanner) peek() byte {
	for {
		for i, c := range s.unread {
			if c > ' ' || !isSpace(c) {
				s.unread = s.unread[i:]
				return c
			}
		}
		if s.unread = nil; !s.need() {
			return 0
		}
	}
}

// next consumes a byte, or returns 0 after an error.
func (s *scanner) next() byte {
	if !s.need() {
		return 0
	}
	c := s.unread[0]
	s.unread = s.unread[1:]
	return c
}

// expect consumes want, which may follow white space.
func (s *scanner) expect(want byte) {
	if got := s.peek(); got == want {
		s.unread = s.unread[1:]
	} else {
		s.fail(fmt.Errorf("%q where %q belongs", got, want))
	}
}

// open enters an object or array and reports whether it has an element.
func (s *scanner) open(opening, closing byte) bool {
	s.expect(opening)
	if s.depth++; s.depth > s.limits.depth {
		s.fail(errDepthLimit)
	}
	return !s.closes(closing)
}

// another reports whether an element follows the one just read.
func (s *scanner) another(closing byte) bool {
	if s.closes(closing) {
		return false
	}
	s.expect(',')
	return s.err == nil
}

func (s *scanner) closes(closing byte) bool {
	if s.peek() != closing {
		return s.err != nil
	}
	s.unread = s.unread[1:]
	s.depth--
	return true
}

// object yields an object's keys. The loop's body must read each value, and
// the key is valid until it does.
func (s *scanner) object() iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		for ok := s.open('{', '}'); ok && yield(s.readKey()); {
			ok = s.another('}')
		}
	}
}

func (s *scanner) readKey() []byte {
	s.key = append(s.key[:0], s.text()...)
	s.expect(':')
	return s.key
}

// array yields once for each element, which the loop's body must read.
func (s *scanner) array() func(yield func() bool) {
	return func(yield func() bool) {
		for ok := s.open('[', ']'); ok && yield(); {
			ok = s.another(']')
		}
	}
}

// skip reads any value.
func (s *scanner) skip() {
	switch s.peek() {
	case '{':
		for range s.object() {
			s.skip()
		}
	case '[':
		for range s.array() {
			s.skip()
		}
	case '"':
		s.text()
	default:
		s.word()
	}
}

var jsonWord = regexp.MustCompile(`^(true|false|null|-?(0|[1-9]\d*)(\.\d+)?([eE][-+]?\d+)?)$`)

// word reads a number, true, false or null.
func (s *scanner) word() string {
	const maxLength = 1 << 10
	var word []byte
	for s.peek(); s.need() && len(word) < maxLength; {
		if c := s.unread[0]; isSpace(c) || c == ',' || c == '}' || c == ']' {
			break
		}
		word = append(word, s.next())
	}
	if !jsonWord.Match(word) {
		s.fail(errors.New("text where a value belongs"))
	}
	return string(word)
}

// plain marks the bytes that stand for themselves in a string.
var plain = func() (table [256]bool) {
	for c := range table {
		table[c] = c >= ' ' && c != '"' && c != '\\'
	}
	return table
}()

// text reads a string. The result is valid until the next read.
func (s *scanner) text() []byte {
	s.expect('"')
	s.scratch = s.scratch[:0]
	var seen byte // the union of the bytes' bits, to spot anything beyond ASCII
	for s.need() {
		unread, n := s.unread, 0
		for ; n < len(unread) && plain[unread[n]]; n++ {
			seen |= unread[n]
		}
		if len(s.scratch)+n > s.limits.term {
			s.fail(errTermLimit)
			break
		}
		if n < len(unread) && unread[n] == '"' {
			text := unread[:n]
			if s.unread = unread[n+1:]; len(s.scratch) > 0 {
				s.scratch = append(s.scratch, text...)
				text = s.scratch
			}
			if seen >= utf8.RuneSelf && !utf8.Valid(text) {
				return []byte(string(bytes.Runes(text))) // U+FFFD for each stray byte
			}
			return text
		}
		s.scratch, s.unread = append(s.scratch, unread[:n]...), unread[n:]
		if n < len(unread) {
			s.escapes()
		}
	}
	return nil
}

// escapes reads an escape into scratch, or both halves of a surrogate pair.
func (s *scanner) escapes() {
	r := s.escape()
	for utf16.IsSurrogate(r) && s.need() && s.unread[0] == '\\' && len(s.scratch) <= s.limits.term {
		low := s.escape()
		if r = utf16.DecodeRune(r, low); r == utf8.RuneError {
			s.scratch, r = utf8.AppendRune(s.scratch, r), low
		}
	}
	s.scratch = utf8.AppendRune(s.scratch, r)
}

func (s *scanner) escape() rune {
	const names, meanings = `"\/bfnrt`, "\"\\/\b\f\n\r\t"
	if s.next() != '\\' {
		s.fail(errors.New("a control character in a string"))
	}
	var digits []byte
	switch name := s.next(); {
	case name == 'u':
		digits = make([]byte, 4)
	case name == 'U': // not JSON, but older Virtuoso writes it
		digits = make([]byte, 8)
	case strings.IndexByte(names, name) >= 0:
		return rune(meanings[strings.IndexByte(names, name)])
	}
	for i := range digits {
		digits[i] = s.next()
	}
	code, err := strconv.ParseUint(string(digits), 16, 31)
	if err != nil {
		s.fail(errors.New("a malformed escape in a string"))
	}
	return rune(code)
}
