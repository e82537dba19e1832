package watch

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// settingsChanged names the differences between two runs' settings:
// "k was 10, now 5".
func settingsChanged(before, after json.RawMessage) (differences []string) {
	old, current := map[string]string{}, map[string]string{}
	flatten("settings", before, old)
	flatten("settings", after, current)
	names := maps.Clone(old)
	maps.Copy(names, current)
	for _, name := range slices.Sorted(maps.Keys(names)) {
		if old[name] != current[name] {
			differences = append(differences, fmt.Sprintf("%s was %s, now %s", name, cmp.Or(old[name], "not set"), cmp.Or(current[name], "not set")))
		}
	}
	return differences
}

// flatten adds the values in a JSON object, at any depth, to values by name.
func flatten(name string, value json.RawMessage, values map[string]string) {
	var members map[string]json.RawMessage
	if json.Unmarshal(value, &members) == nil {
		for _, name := range slices.Sorted(maps.Keys(members)) {
			flatten(name, members[name], values)
		}
		return
	}
	// A round trip undoes the \u003c that encoding/json writes for < in an IRI.
	var plain any
	if json.Unmarshal(value, &plain) == nil {
		values[name] += fmt.Sprint(plain)
	}
}

// Flags writes the settings that differ from the usual ones as flags: "--class Film --top 5".
func Flags(usual, settings json.RawMessage) (string, error) {
	var defaults, values map[string]json.RawMessage
	if err := cmp.Or(json.Unmarshal(usual, &defaults), json.Unmarshal(settings, &values)); err != nil {
		return "", err
	}
	var words []string
	for _, name := range slices.Sorted(maps.Keys(values)) {
		if bytes.Equal(values[name], defaults[name]) {
			continue
		}
		var items []json.RawMessage
		if json.Unmarshal(values[name], &items) != nil {
			items = []json.RawMessage{values[name]}
		}
		for _, item := range items {
			text := string(item)
			_ = json.Unmarshal(item, &text) // only a string needs unquoting
			words = append(words, "--"+name, text)
		}
	}
	return strings.Join(words, " "), nil
}
