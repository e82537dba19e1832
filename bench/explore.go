package main

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"html"
	"io"
	"net/http"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	"github.com/spade/spade/internal/testbed/gen"
)

// explorer times the pages of "spade explore" as a browser gets them, and "spade aggregate".
func explorer(ctx context.Context, b *bench) error {
	sizes := []int{b.scaled(100_000), b.scaled(1_000_000)}
	var timings [2][]timing
	for i, facts := range sizes {
		var err error
		if timings[i], err = b.explore(ctx, facts); err != nil {
			return err
		}
	}
	b.table("Facts", count(sizes[0]), count(sizes[1]))
	for i, t := range timings[0] {
		b.row(t.what, duration(t.took), duration(timings[1][i].took))
	}
	return nil
}

type timing struct {
	what string
	took time.Duration
}

// explorable returns the base with something to find, and a dimension that halves it.
func (b *bench) explorable(facts int) columns {
	shape := b.base()
	shape.Facts = facts
	c := shape.generate()
	for fact := range facts {
		c.codes[0][fact] %= 2
		c.values[0][fact] += 10 * float64(c.codes[1][fact])
		c.values[1][fact] += 10 * float64(c.codes[2][fact])
	}
	return c
}

func (b *bench) explore(ctx context.Context, facts int) (timings []timing, err error) {
	s := source{URL: "http://127.0.0.1/never-contacted", Cache: filepath.Join(b.scratch, "explore.db"), Class: gen.FlatClass}
	defer os.Remove(s.Cache)
	if err := s.fill(b.explorable(facts)); err != nil {
		return nil, err
	}
	if _, _, err := b.command(ctx, s, "--offline"); err != nil { // which makes the attribute tables
		return nil, err
	}
	program := func(args ...string) *exec.Cmd {
		return exec.CommandContext(ctx, b.program, append(args, s.URL, "--cache", s.Cache, "--class", s.Class, "--offline")...)
	}
	measure := func(what string, f func() error) {
		if err == nil {
			var took time.Duration
			took, err = fastest(f)
			timings = append(timings, timing{what, took})
		}
	}
	id := func(name string) string { return "<" + gen.FlatNamespace + name + ">" }
	measure("`spade aggregate`, an average", func() error {
		return quietly(program("aggregate", "--by", id("dimension1"), "--measure", id("measure0")))
	})

	site, stop, failure := serve(program("explore", "--no-browser", "--listen", "127.0.0.1:0"))
	if failure != nil {
		return nil, failure
	}
	defer stop()
	chart := func(values url.Values) string { return site + "chart?" + values.Encode() }
	page := func(what, address string) {
		visits := 0
		measure(what, func() error {
			visits++ // another address each time, since findings are remembered
			return get(fmt.Sprintf("%s&dismiss=%016x", address, visits))
		})
	}
	half, errHalf := firstBar(chart(url.Values{"by": {id("dimension0")}}))
	small, errSmall := firstBar(chart(url.Values{"by": {id("dimension1")}}))
	if errHalf != nil || errSmall != nil {
		return nil, cmp.Or(errHalf, errSmall)
	}
	page("A changed chart: a count", chart(url.Values{"by": {id("dimension1")}}))
	page("… a sum", chart(url.Values{"by": {id("dimension1")}, "measure": {id("measure0")}, "func": {"sum"}}))
	page("… an average", chart(url.Values{"by": {id("dimension1")}, "measure": {id("measure0")}}))
	page("… an average by two dimensions", chart(url.Values{"by": {id("dimension0"), id("dimension1")}, "measure": {id("measure0")}}))
	page("The findings of a slice of 1%", site+"?"+small)
	page("… of 50%", site+"?"+half)
	page("How the slice of 50% differs", site+"differences?"+half)
	if err == nil {
		var first time.Duration
		first, err = timed(func() error { return get(site + "facts?" + half) })
		timings = append(timings, timing{"A page of its facts, the first time", first})
	}
	page("… and later", site+"facts?"+half)
	return timings, err
}

// serve starts the explorer, and returns its address.
func serve(cmd *exec.Cmd) (site string, stop func(), err error) {
	out, err := cmd.StdoutPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		return "", nil, err
	}
	stop = func() {
		_ = cmd.Process.Signal(os.Interrupt) // it may have ended by itself
		_ = cmd.Wait()
	}
	if site, err = bufio.NewReader(out).ReadString('\n'); err != nil {
		stop()
		return "", nil, fmt.Errorf("spade explore printed no address: %w", err)
	}
	return strings.TrimSpace(site), stop, nil
}

func get(address string) error {
	_, err := fetch(address)
	return err
}

// fetch returns a page, once it is more than a note that the crawl is being opened.
func fetch(address string) (string, error) {
	reply, err := http.Get(address)
	if err != nil {
		return "", err
	}
	defer reply.Body.Close()
	page, err := io.ReadAll(reply.Body)
	switch reply.StatusCode {
	case http.StatusOK:
		return string(page), err
	case http.StatusAccepted:
		return fetch(address)
	default:
		return "", fmt.Errorf("%s: %s", address, reply.Status)
	}
}

var barLink = regexp.MustCompile(`class="label"><a href="/[a-z]*\?([^"]+)"`)

// firstBar returns the query of the address that the first bar of a chart leads to.
func firstBar(chart string) (string, error) {
	page, err := fetch(chart)
	if err != nil {
		return "", err
	}
	link := barLink.FindStringSubmatch(page)
	if link == nil {
		return "", fmt.Errorf("%s has no bar", chart)
	}
	return html.UnescapeString(link[1]), nil
}
