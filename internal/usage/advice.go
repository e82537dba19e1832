package usage

import (
	"regexp"
	"strings"
)

// inFlags pairs the advice that package endpoint gives a program with that for a user of Spade.
var inFlags = strings.NewReplacer(
	"ask for less data at a time", "choose a smaller part with --class, --max-facts or --max-triples",
	"check the query, and that", "check any --where, and that",
	"set a later deadline", "what was read is kept, so run again to go on, or raise --time-limit",
	"would pass the deadline", "would pass --time-limit",
	"that the client waits", "that Spade waits",
	"then query http://localhost:3030/data", "then run `spade analyze http://localhost:3030/data`",
	"raise Options.MaxRequests", "run again to go on, or raise --max-requests",
	"Set Options.Contact.", "Add --contact you@example.org, or set it once for all runs with export SPADE_CONTACT=you@example.org in your shell's profile.",
	"set Options.Credentials", "set SPADE_USER and SPADE_PASSWORD, or SPADE_TOKEN, in the environment or in a file for --credentials",
	"Options.Credentials or Options.Header", "SPADE_USER and SPADE_PASSWORD, SPADE_TOKEN, --credentials or --header",
	"Options.Credentials", "--credentials",
	"Options.CAFile", "--ca-file",
	"Options.Concurrency", "--concurrency",
	"Options.Contact", "--contact",
	"Options.Proxy", "--proxy",
	"Options.Timeout", "--timeout",
	"Credentials.Token", "SPADE_TOKEN",
	"Credentials.User", "SPADE_USER",
)

var jobAsAddress = regexp.MustCompile(`^((.*\.toml) is a file, not an HTTP URL: ).*`)

// Reword puts a message of package endpoint in terms of Spade's flags and variables.
func Reword(message string) string {
	return inFlags.Replace(jobAsAddress.ReplaceAllString(message, "${1}give a job as --config $2"))
}
