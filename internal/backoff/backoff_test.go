package backoff

import (
	"testing"
	"time"
)

func TestPausesDoubleWithJitter(t *testing.T) {
	b := Policy{First: time.Second, Longest: 5 * time.Second}
	for try, full := range map[int]time.Duration{1: time.Second, 3: 4 * time.Second, 4: 5 * time.Second, 500: 5 * time.Second} {
		seen := map[time.Duration]bool{}
		for range 20 {
			pause := b.Pause(try)
			if seen[pause] = true; pause < full/2 || pause > full {
				t.Errorf("try %d: paused %v", try, pause)
			}
		}
		if len(seen) == 1 {
			t.Errorf("try %d: no jitter", try)
		}
	}
}
