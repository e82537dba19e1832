// Package ntriples reads the graphs of tests from N-Triples.
package ntriples

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/rdf"
)

// ReadGraph returns the graph of an N-Triples document.
func ReadGraph(r io.Reader) (*graph.Memory, error) {
	triples, err := Read(r)
	if err != nil {
		return nil, err
	}
	return graph.NewMemory(triples), nil
}

// Read reads an N-Triples document whose terms are set apart by spaces.
func Read(r io.Reader) ([]graph.Triple, error) {
	const longestLine = 64 << 20
	var triples []graph.Triple
	lines := bufio.NewScanner(r)
	lines.Buffer(nil, longestLine)
	for number := 1; lines.Scan(); number++ {
		line := strings.TrimSpace(lines.Text())
		if line == "" || line[0] == '#' {
			continue
		}
		t, err := parseTriple(line)
		if err != nil {
			return nil, fmt.Errorf("line %d: %w", number, err)
		}
		triples = append(triples, t)
	}
	return triples, lines.Err()
}

func parseTriple(line string) (graph.Triple, error) {
	var terms [3]rdf.Term
	for i := range terms {
		end := termEnd(line)
		t, err := rdf.ParseTerm(line[:end])
		if err != nil {
			return graph.Triple{}, err
		}
		terms[i], line = t, strings.TrimLeft(line[end:], " \t")
	}
	switch {
	case terms[0].Kind == rdf.Literal:
		return graph.Triple{}, errors.New("the subject is a literal")
	case terms[1].Kind != rdf.IRI:
		return graph.Triple{}, errors.New("the property is no IRI")
	case !strings.HasPrefix(line, "."):
		return graph.Triple{}, errors.New("missing the final dot")
	}
	return graph.Triple{Subject: terms[0], Property: terms[1].Value, Object: terms[2]}, nil
}

// termEnd returns the length of the term at the start of s.
func termEnd(s string) int {
	quoted := false
	for i := 0; i < len(s); i++ {
		switch c := s[i]; {
		case c == '\\':
			i++
		case c == '"' && s[0] == '"':
			quoted = !quoted
		case quoted:
		case c == '>':
			return i + 1
		case s[0] != '<' && (c == ' ' || c == '\t'), c == '.' && i > 0 && s[0] == '"' && s[i-1] == '"':
			return i
		}
	}
	return len(s)
}
