package main

import (
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

const namesHelp = `Name a class or a property by its IRI, a prefixed name such as wdt:P27, the last part
of its IRI, or its label. An attribute, ATTR, is one of:
  P             the values of property P
  P/Q           the values of Q on those of P
  ^P            the resources that link to the fact by P
  self          the fact itself, to rank single facts
  product(P,Q)  P times Q
  F(ATTR)       a derived value, where F is count, keyword, lang, bin, century, decade,
                year, quarter, month, day, monthOfYear or hour`

const exitStatusHelp = `  0    done
  1    failed
  2    wrong usage
  3    done, but some data could not be read or checked; the output says which
  4    something changed (diff --exit-code only)
  130  interrupted
`

// The headings under which help lists flags.
const (
	ownSection         = "Flags"
	factsSection       = "Facts to analyse"
	rankingSection     = "Ranking"
	attributesSection  = "Attributes"
	correctionsSection = "Corrections to how the data is interpreted, each repeatable"
	sourceSection      = "Endpoint and cache"
)

// sectionKey is the annotation of a flag that holds its heading.
const sectionKey = "section"

func newSection() *pflag.FlagSet {
	flags := pflag.NewFlagSet("", pflag.ContinueOnError)
	flags.SortFlags = false
	return flags
}

// addSection adds flags to cmd, to be listed under a heading.
func addSection(cmd *cobra.Command, heading string, flags *pflag.FlagSet) {
	flags.VisitAll(func(flag *pflag.Flag) { flag.Annotations = map[string][]string{sectionKey: {heading}} })
	cmd.Flags().AddFlagSet(flags)
}

func sectionOf(cmd *cobra.Command, flag *pflag.Flag) string {
	if cmd.Root().PersistentFlags().Lookup(flag.Name) != nil {
		return sourceSection
	}
	if heading := flag.Annotations[sectionKey]; heading != nil {
		return heading[0]
	}
	return ownSection
}

// printUsage prints all of a command's help that follows its description.
func printUsage(cmd *cobra.Command) error {
	var parts []string
	add := func(heading, body string) {
		if body != "" {
			parts = append(parts, heading+":\n"+strings.TrimRight(body, "\n")+"\n")
		}
	}
	if cmd.HasSubCommands() {
		add("Usage", "  "+cmd.CommandPath()+" COMMAND")
	} else {
		add("Usage", "  "+cmd.UseLine())
	}
	add("Examples", cmd.Example)
	add("Commands", listCommands(cmd))
	for _, heading := range []string{ownSection, factsSection, rankingSection, attributesSection, correctionsSection, sourceSection} {
		add(heading, listFlags(cmd, heading))
	}
	add("Exit status", exitStatusHelp)
	_, err := io.WriteString(cmd.OutOrStderr(), strings.Join(parts, "\n"))
	return err
}

func listCommands(cmd *cobra.Command) string {
	var list strings.Builder
	for _, sub := range cmd.Commands() {
		if !sub.Hidden {
			fmt.Fprintf(&list, "  %-12s%s\n", sub.Name(), sub.Short)
		}
	}
	return list.String()
}

func listFlags(cmd *cobra.Command, heading string) string {
	if heading == sourceSection && !strings.Contains(cmd.Use, "ENDPOINT") {
		return ""
	}
	const width = 100
	flags := newSection()
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		if sectionOf(cmd, flag) == heading {
			flags.AddFlag(unwrapped(flag))
		}
	})
	return flags.FlagUsagesWrapped(width)
}
