package main

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"

	"github.com/spf13/cobra"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/human"
)

// writeJSON leaves the angle brackets of IRIs unescaped, for readability. It escapes the
// control characters that JSON allows, since a terminal would act on them.
func writeJSON[T any](w io.Writer, value T) error {
	var text strings.Builder
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	if err := encoder.Encode(value); err != nil {
		return err
	}
	out := bufio.NewWriter(w)
	for _, r := range text.String() {
		if r >= 0x7f && (unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r)) {
			fmt.Fprintf(out, `\u%04x`, r)
		} else {
			_, _ = out.WriteRune(r) // Flush reports a failure
		}
	}
	return out.Flush()
}

// warn prints the warnings of r on standard error, for formats that have no place for them.
func warn(cmd *cobra.Command, r *insight.Result) {
	warnings := r.Warnings
	for _, in := range r.Insights {
		printed := func(warning string) bool { return slices.Contains(r.Warnings, warning) }
		warnings = slices.Concat(warnings, slices.DeleteFunc(slices.Clone(in.Warnings), printed))
	}
	for _, warning := range warnings {
		cmd.PrintErrln("spade: warning:", human.Line(warning))
	}
}
