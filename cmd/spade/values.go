package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/spade/spade"
)

// An anyCase value ignores letter case, whether it is set by a flag, a variable or a file.
type anyCase struct{ pflag.Value }

func (v anyCase) Set(text string) error { return v.Value.Set(strings.ToLower(text)) }

// ignoreCase makes a flag ignore letter case if its values are keywords or durations.
func ignoreCase(flag *pflag.Flag) {
	_, done := flag.Value.(anyCase)
	kind := flag.Value.Type()
	if !done && (kind == "bool" || kind == "duration" || slices.Contains([]string{"score", "func", "kind"}, flag.Name)) {
		flag.Value = anyCase{flag.Value}
	}
}

// unwrapped returns flag as it was declared, since pflag needs the value's own type to leave
// a zero default out of the help.
func unwrapped(flag *pflag.Flag) *pflag.Flag {
	declared := *flag
	if v, ok := flag.Value.(anyCase); ok {
		declared.Value = v.Value
	}
	return &declared
}

// A timeLimit is a duration flag that tells "not set", the default, from 0, which is no limit.
type timeLimit time.Duration

func (t *timeLimit) Set(text string) error {
	d, err := time.ParseDuration(text)
	if err != nil || d < 0 {
		return errors.New("write it like 90s or 10m, or 0 for no limit")
	}
	if *t = timeLimit(d); d == 0 {
		*t = timeLimit(spade.NoTimeLimit)
	}
	return nil
}

func (t *timeLimit) String() string {
	if *t == 0 {
		return ""
	}
	return max(0, time.Duration(*t)).String()
}

func (t *timeLimit) Type() string { return "duration" }

// A formatFlag is one of the formats that a command can print.
type formatFlag struct {
	name    string
	choices []string
}

// register adds --format, with the first choice as its default.
func (f *formatFlag) register(cmd *cobra.Command, choices ...string) {
	f.name, f.choices = choices[0], choices
	cmd.Flags().Var(f, "format", "`FORMAT` of the output: "+strings.Join(choices, ", "))
	completeWith(cmd, "format", choices...)
}

func (f *formatFlag) String() string { return f.name }
func (f *formatFlag) Type() string   { return "string" }

func (f *formatFlag) Set(name string) error {
	if name = strings.ToLower(name); !slices.Contains(f.choices, name) {
		return fmt.Errorf("use one of %s", strings.Join(f.choices, ", "))
	}
	f.name = name
	return nil
}

func completeWith(cmd *cobra.Command, flag string, choices ...string) {
	// It fails only for a flag that does not exist.
	_ = cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp))
}
