package main

import (
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"runtime"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/spade/spade"
)

// defaultAddress is tried first, so that bookmarks work from one day to the next.
const defaultAddress = "127.0.0.1:7723"

type exploreFlags struct {
	source    *sourceFlags
	options   optionFlags
	listen    string
	noBrowser bool
}

func newExplore(source *sourceFlags) *cobra.Command {
	f := &exploreFlags{source: source}
	cmd := &cobra.Command{
		Use:   "explore ENDPOINT",
		Short: "Browse the insights in a web app, and drill down into them",
		Long: `Serve the explorer, a local web app, until interrupted. The first line on standard
output is its URL. It shares the cache and most flags with analyze, and reads from
the endpoint only when you ask it to.`,
		Example: `  spade explore http://localhost:3030/demo
  spade explore wikidata --contact you@example.org`,
		Args: endpointAnd(0),
		RunE: f.run,
	}
	cmd.Flags().StringVar(&f.listen, "listen", "", "serve on `ADDRESS`; unless it is loopback, the URL includes an access token (default "+defaultAddress+", or any free port)")
	cmd.Flags().BoolVar(&f.noBrowser, "no-browser", false, "do not open a browser")
	f.options.register(cmd)
	return cmd
}

func (f *exploreFlags) run(cmd *cobra.Command, args []string) error {
	source := *f.source
	source.quiet = true // the pages show the progress
	_, err := withSource(cmd, &source, args[0], func(s *spade.Source) (none struct{}, err error) {
		l, err := listen(f.listen)
		if err != nil {
			return none, err
		}
		return none, s.Explore(cmd.Context(), l, f.options.Options, func(url string) {
			fmt.Fprintln(cmd.OutOrStdout(), url)
			if !f.source.quiet {
				cmd.PrintErrln("spade: the explorer is at that address until you press Ctrl-C")
			}
			if !f.noBrowser {
				go openBrowser(url)
			}
		})
	})
	return err
}

func listen(address string) (net.Listener, error) {
	if address == "" {
		l, err := net.Listen("tcp", defaultAddress)
		if errors.Is(err, syscall.EADDRINUSE) {
			return net.Listen("tcp", "127.0.0.1:0")
		}
		return l, err
	}
	if _, err := net.ResolveTCPAddr("tcp", address); err != nil {
		return nil, usagef("--listen %q is no address; write it like %s", address, defaultAddress)
	}
	l, err := net.Listen("tcp", address)
	if err != nil {
		return nil, fmt.Errorf("%w; name another address with --listen", err)
	}
	return l, nil
}

// openBrowser ignores failures, since the URL has been printed too.
func openBrowser(url string) {
	switch {
	case runtime.GOOS == "darwin":
		_ = exec.Command("open", url).Run()
	case runtime.GOOS == "windows":
		_ = exec.Command("rundll32", "url.dll,FileProtocolHandler", url).Run()
	case os.Getenv("DISPLAY")+os.Getenv("WAYLAND_DISPLAY") != "":
		_ = exec.Command("xdg-open", url).Run()
	}
}
