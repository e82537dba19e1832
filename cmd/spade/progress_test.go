package main

import (
	"errors"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/vbauerster/mpb/v8/decor"
)

func TestProgressCountsAPauseDown(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var out strings.Builder
		p := newProgress(&out)
		p.wait(150*time.Second, errors.New("slow\ndown"))
		time.Sleep(10 * time.Second)
		if bar := p.caption(decor.Statistics{}) + p.count(decor.Statistics{}); bar != "waiting    2m20s to go" {
			t.Errorf("a bar would show %q", bar)
		}
		time.Sleep(time.Hour)
		p.stop()
		if want := "spade: waiting 2m30s: slow down\nspade: waiting, 1m30s to go\nspade: waiting, 30s to go\n"; out.String() != want {
			t.Errorf("got %q, want %q", out.String(), want)
		}
	})
}
