package main

import (
	"cmp"
	"os"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/spade/spade/internal/config"
)

// addConfig lets every command that takes an endpoint get it, and its flags,
// from the environment and a file.
func addConfig(root *cobra.Command) {
	path := root.PersistentFlags().String("config", "", "read the endpoint and any flag from the TOML `FILE`")
	schema := config.Schema{
		Commands:  map[string]*pflag.FlagSet{},
		Paths:     []string{"cache", "credentials", "ca-file", "html", "feed", "vega-lite", "out"},
		Exclusive: [][]string{{"every", "cron", "once"}, {"refresh", "offline"}, {"class", "having", "where", "node"}},
	}
	for _, cmd := range root.Commands() {
		if !strings.Contains(cmd.Use, "ENDPOINT") {
			continue
		}
		cmd.Flags().AddFlagSet(root.PersistentFlags())
		schema.Commands[cmd.Name()] = cmd.Flags()

		// Args is the first hook to run once the command line is parsed.
		var endpoint string
		validate, run := cmd.Args, cmd.RunE
		cmd.Args = func(cmd *cobra.Command, args []string) (err error) {
			if endpoint, err = schema.Apply(cmd.Name(), cmp.Or(*path, os.Getenv("SPADE_CONFIG"))); err != nil {
				return usagef("%v", err)
			}
			return validate(cmd, withEndpoint(endpoint, args))
		}
		cmd.RunE = func(cmd *cobra.Command, args []string) error { return run(cmd, withEndpoint(endpoint, args)) }
	}
}

// withEndpoint puts endpoint before args unless they start with one. All other
// arguments are numbers.
func withEndpoint(endpoint string, args []string) []string {
	if endpoint == "" || len(args) > 0 && !isNumber(args[0]) {
		return args
	}
	return append([]string{endpoint}, args...)
}

func isNumber(s string) bool {
	_, err := strconv.Atoi(s)
	return err == nil
}
