package main

import (
	"errors"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/spade/spade"
	"github.com/spade/spade/internal/config"
)

// sourceFlags say how to reach the endpoint and its cache. Every command has them.
type sourceFlags struct {
	config      spade.Config
	credentials string
	headers     []string
	quiet       bool
}

func (f *sourceFlags) register(flags *pflag.FlagSet) {
	c := &f.config
	flags.StringVar(&c.Cache, "cache", "", "SQLite `FILE` of the cache (default: one per endpoint in your cache folder)")
	flags.BoolVar(&c.Offline, "offline", false, "never use the network")
	flags.StringArrayVar(&c.Graphs, "graph", nil, "read the named graph `IRI` in place of the default graph; repeatable")
	flags.BoolVar(&c.AllGraphs, "all-graphs", false, "read all named graphs")
	flags.StringVar(&c.Contact, "contact", "", "your e-mail `ADDRESS` or URL, for the endpoint's operators")
	flags.StringVar(&f.credentials, "credentials", "", "`FILE` with SPADE_USER and SPADE_PASSWORD, or SPADE_TOKEN (default: the environment)")
	flags.StringArrayVar(&f.headers, "header", nil, "send the `HEADER` 'Name: value'; repeatable")
	flags.StringVar(&c.CAFile, "ca-file", "", "also trust the PEM certificates in `FILE`")
	flags.StringVar(&c.Proxy, "proxy", "", "`URL` of a proxy (default: HTTPS_PROXY or HTTP_PROXY)")
	flags.IntVar(&c.MaxRequests, "max-requests", 0, "stop after `N` requests; the next run continues from there")
	flags.IntVar(&c.Concurrency, "concurrency", 0, "send `N` requests at once (default 2; always 1 on a Wikibase)")
	flags.DurationVar(&c.Timeout, "timeout", 0, "give up on one request after `DURATION` (default 5m)")
	flags.BoolVarP(&f.quiet, "quiet", "q", false, "show no progress")
}

// resolve returns the configuration, with the credentials and headers read.
func (f *sourceFlags) resolve() (spade.Config, error) {
	c := f.config
	credentials, err := config.LoadCredentials(f.credentials)
	if err != nil {
		return c, usagef("%v", err)
	}
	c.User, c.Password, c.Token = credentials.User, credentials.Password, credentials.Token
	if c.Header, err = config.ParseHeader(f.headers); err != nil {
		return c, usagef("--header: %v", err)
	}
	return c, nil
}

// withSource opens the source at address, shows its progress while work runs, and closes it.
func withSource[T any](cmd *cobra.Command, f *sourceFlags, address string, work func(*spade.Source) (T, error)) (result T, err error) {
	config, err := f.resolve()
	if err != nil {
		return result, err
	}
	config.OnWarning = func(warning string) { cmd.PrintErrln("spade: warning:", warning) }
	if !f.quiet {
		progress := newProgress(cmd.ErrOrStderr())
		defer progress.stop()
		config.OnProgress, config.OnWait, config.OnWarning = progress.update, progress.wait, progress.warn
		if progress.bar != nil {
			config.OnFirstList = progress.firstList
		}
	}
	source, err := spade.Open(address, config)
	if err != nil {
		return result, err
	}
	result, err = work(source)
	return result, errors.Join(err, source.Close())
}
