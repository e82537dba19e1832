package config

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"

	"github.com/spade/spade/internal/files"
	"github.com/spade/spade/internal/human"
)

// An entry is a key with its values. One without a name is the header of a table.
type entry struct {
	table, name string
	values      []string // as they would be typed after a flag
	origin      string   // file:line, or the name of a variable
}

// read parses a TOML file, keeping the line of each key.
func read(path string) ([]entry, error) {
	text, err := files.ReadText(path)
	if err != nil {
		return nil, fmt.Errorf("cannot read the configuration: %w", err)
	}
	var (
		parser  unstable.Parser
		entries []entry
		table   string
	)
	for parser.Reset([]byte(text)); parser.NextExpression(); {
		node := parser.Expression()
		key, line := keyOf(&parser, node)
		e := entry{table: key, origin: fmt.Sprintf("%s:%d", path, line)}
		if node.Kind == unstable.KeyValue {
			e.table, e.name = table, strings.ReplaceAll(key, "_", "-")
			if e.values, err = valuesOf(node.Value(), true); err != nil {
				return nil, fmt.Errorf("%s: %q %w", e.origin, key, err)
			}
		}
		if slices.ContainsFunc(entries, func(other entry) bool { return other.table == e.table && other.name == e.name }) {
			return nil, fmt.Errorf("%s: %q is there twice: keep one, with a list for several values", e.origin, key)
		}
		entries, table = append(entries, e), e.table
	}
	// The decoder finds errors that the parser does not, and knows their lines.
	err = toml.Unmarshal([]byte(text), new(map[string]any))
	if syntax, ok := errors.AsType[*toml.DecodeError](err); ok {
		line, _ := syntax.Position()
		path = fmt.Sprintf("%s:%d", path, line)
	}
	if err != nil {
		return nil, fmt.Errorf(`%s: %s: write each line as key = "value", in TOML`, path, human.Line(strings.TrimPrefix(err.Error(), "toml: ")))
	}
	return entries, nil
}

func keyOf(parser *unstable.Parser, node *unstable.Node) (key string, line int) {
	var parts []string
	for part := node.Key(); part.Next(); {
		parts = append(parts, string(part.Node().Data))
		line = parser.Shape(part.Node().Raw).Start.Line
	}
	return strings.Join(parts, "."), line
}

func valuesOf(node *unstable.Node, mayBeList bool) ([]string, error) {
	switch kind := node.Kind; {
	case kind == unstable.String, kind == unstable.Bool:
		return []string{string(node.Data)}, nil
	case kind == unstable.Integer, kind == unstable.Float:
		return []string{strings.ReplaceAll(string(node.Data), "_", "")}, nil
	case kind == unstable.Array && mayBeList:
		var values []string
		for element := node.Children(); element.Next(); {
			value, err := valuesOf(element.Node(), false)
			if err != nil {
				return nil, err
			}
			values = append(values, value...)
		}
		return values, nil
	default:
		return nil, errors.New("must be a string, a number, true, false or a list of those")
	}
}
