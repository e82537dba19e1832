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

// usualAddress is tried first, so that bookmarks work from one day to the next.
const usualAddress = "127.0.0.1:7723"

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
		Short: "Explore in the browser, from any finding to the next question",
		Long: `Serve the explorer, a web app on the same cache, until interrupted. The first line
on standard output is its address. It takes the flags of analyze, and crawls
only when you ask it to.`,
		Example: `  spade explore http://localhost:3030/demo
  spade explore wikidata --contact you@example.org`,
		Args: endpointAnd(0),
		RunE: f.run,
	}
	cmd.Flags().StringVar(&f.listen, "listen", "", "serve on `ADDRESS`, which needs a token unless it is loopback (default "+usualAddress+", or any free port)")
	cmd.Flags().BoolVar(&f.noBrowser, "no-browser", false, "do not open a browser")
	f.options.register(cmd)
	f.options.registerTimeLimit(cmd)
	return cmd
}

func (f *exploreFlags) run(cmd *cobra.Command, args []string) error {
	options, err := f.options.resolve()
	if err != nil {
		return err
	}
	source := *f.source
	source.quiet = true // the pages show the progress
	_, err = use(cmd, &source, args[0], func(s *spade.Source) (none struct{}, err error) {
		l, err := listen(f.listen)
		if err != nil {
			return none, err
		}
		return none, s.Explore(cmd.Context(), l, options, func(url string) {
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
		l, err := net.Listen("tcp", usualAddress)
		if errors.Is(err, syscall.EADDRINUSE) {
			return net.Listen("tcp", "127.0.0.1:0")
		}
		return l, err
	}
	if _, err := net.ResolveTCPAddr("tcp", address); err != nil {
		return nil, usagef("--listen %q is no address; write it like %s", address, usualAddress)
	}
	l, err := net.Listen("tcp", address)
	if err != nil {
		return nil, fmt.Errorf("%w; name another address with --listen", err)
	}
	return l, nil
}

// openBrowser does its best. The address has been printed in any case.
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
