// Package config fills in the flags that a command line leaves out: from SPADE_
// variables of the environment first, then from a TOML file.
package config

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/spade/spade/internal/human"
)

// endpointKey is the one key that is not a flag.
const endpointKey = "endpoint"

// A Schema says which keys there are and how they relate.
type Schema struct {
	// Commands holds the flags of each command. A key at the top of a file goes
	// to every command that has it; one in a table goes to that command alone.
	Commands map[string]*pflag.FlagSet
	// Paths names the flags whose values in a file are relative to that file.
	Paths []string
	// Exclusive lists groups of flags that exclude each other. Once one is set, a source of
	// lower precedence sets no flag of its group.
	Exclusive [][]string
}

// Apply sets the flags of a command that are not set yet, and returns the
// endpoint if the environment or the file names one. There is no file if path
// is empty.
func (s Schema) Apply(command, path string) (endpoint string, err error) {
	flags := s.Commands[command]
	var file []entry
	if path != "" {
		if file, err = read(path); err != nil {
			return "", err
		}
	}
	for i, e := range file {
		if err := s.check(e); err != nil {
			return "", fmt.Errorf("%s: %w", e.origin, err)
		}
		if slices.Contains(s.Paths, e.name) && len(e.values) == 1 {
			file[i].values[0] = resolve(path, e.values[0])
		}
	}
	for _, source := range [][]entry{environment(flags), inTable(file, command), inTable(file, "")} {
		for _, e := range slices.DeleteFunc(source, func(e entry) bool { return s.isSet(flags, e.name) }) {
			if e.name == endpointKey && endpoint == "" {
				endpoint = e.values[0]
			} else if err := set(flags, e); err != nil {
				return "", fmt.Errorf("%s: %w", e.origin, err)
			}
		}
	}
	return endpoint, nil
}

// check validates an entry against all commands, so that a mistake shows at once and not
// only when its command runs.
func (s Schema) check(e entry) error {
	if e.table != "" && s.Commands[e.table] == nil {
		return fmt.Errorf("unknown table %q: name a command, such as [watch]", e.table)
	}
	switch e.name {
	case "":
		return nil
	case "user", "password", "token":
		return errors.New(`credentials do not belong here: set SPADE_TOKEN, or name a file with credentials = "FILE"`)
	case endpointKey:
		if len(e.values) != 1 {
			return errors.New(`"endpoint" takes one value`)
		}
		return nil
	}
	for command, flags := range s.Commands {
		if (e.table == "" || e.table == command) && configurable(flags, e.name) {
			return nil
		}
	}
	return fmt.Errorf("unknown key %q: use endpoint or the long name of a flag, as spade %s --help lists them", e.name, cmp.Or(e.table, "COMMAND"))
}

func configurable(flags *pflag.FlagSet, name string) bool {
	return flags.Lookup(name) != nil && name != "help" && name != "version" && name != "config"
}

// isSet reports whether a flag is set, or another that excludes it.
func (s Schema) isSet(flags *pflag.FlagSet, name string) bool {
	return flags.Changed(name) || slices.ContainsFunc(s.Exclusive, func(group []string) bool {
		return slices.Contains(group, name) && slices.ContainsFunc(group, flags.Changed)
	})
}

func set(flags *pflag.FlagSet, e entry) error {
	if !configurable(flags, e.name) {
		return nil // it belongs to another command
	}
	if len(e.values) != 1 && !repeatable(flags.Lookup(e.name)) {
		return fmt.Errorf("%q takes one value, not a list", e.name)
	}
	for _, value := range e.values {
		if err := flags.Set(e.name, value); err != nil {
			return errors.New(human.Line(err.Error()))
		}
	}
	return nil
}

func repeatable(flag *pflag.Flag) bool {
	_, ok := flag.Value.(pflag.SliceValue)
	return ok
}

// environment reads SPADE_MAX_FACTS for --max-facts, and so on. A repeatable flag takes one
// value per line.
func environment(flags *pflag.FlagSet) (entries []entry) {
	add := func(name string, repeatable bool) {
		variable := "SPADE_" + strings.ToUpper(strings.ReplaceAll(name, "-", "_"))
		value := strings.TrimSpace(os.Getenv(variable))
		e := entry{name: name, values: []string{value}, origin: variable}
		if repeatable {
			e.values = strings.FieldsFunc(value, func(r rune) bool { return r == '\n' || r == '\r' })
		}
		if value != "" {
			entries = append(entries, e)
		}
	}
	add(endpointKey, false)
	flags.VisitAll(func(flag *pflag.Flag) { add(flag.Name, repeatable(flag)) })
	return entries
}

func inTable(file []entry, table string) []entry {
	return slices.DeleteFunc(slices.Clone(file), func(e entry) bool { return e.table != table || e.name == "" })
}

// resolve makes path relative to the file that names it, so that a job works in whatever
// folder a scheduler starts it.
func resolve(file, path string) string {
	if rest, ok := strings.CutPrefix(path, "~/"); ok {
		if home, err := os.UserHomeDir(); err == nil {
			return filepath.Join(home, rest)
		}
	}
	if path == "" || filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(filepath.Dir(file), path)
}
