package crawl

import (
	"testing"
	"time"

	"pgregory.net/rapid"
)

func TestPartsOfAHashRangeTileIt(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		for s := allHashes; s.to-s.from > 1; {
			parts, next := s.divide(rapid.IntRange(2, maxParts).Draw(t, "parts")), s.from
			for _, part := range parts {
				if part.from != next || part.to <= part.from {
					t.Fatalf("%v divides into %v", s, parts)
				}
				next = part.to
			}
			if next != s.to {
				t.Fatalf("%v divides into %v", s, parts)
			}
			s = rapid.SampledFrom(parts).Draw(t, "part")
		}
	})
}

func TestBatchSizeSettlesUnderALimitAndRecovers(t *testing.T) {
	p := batchSizer{size: firstBatch}
	run := func(limit, batches int) (failures, items int) {
		for range batches {
			if n := p.next(); n > limit {
				failures++
				p.shrink(n, maxBatch, time.Second)
			} else {
				items += n
				p.grow(n, maxBatch, time.Second)
			}
		}
		return failures, items
	}
	if failures, items := run(100, 500); failures > 25 || items < 500*100/2*9/10 {
		t.Errorf("%d failures, %d items", failures, items)
	}
	if run(maxBatch, 50); p.next() != maxBatch {
		t.Errorf("stays at %d after the limit has gone", p.next())
	}
	if p.grow(maxBatch, maxBatch, 2*slowBatch); p.next() >= maxBatch {
		t.Error("a slow batch does not shrink the next")
	}
}

func TestRowCapIsLearntButNotFromBadLuck(t *testing.T) {
	var c rowCap
	c.observe(300, 300, false)
	c.observe(200, 400, false)
	c.observe(200, 400, false)
	c.observe(500, 900, false)
	if c.exceeded(900) {
		t.Errorf("guessed a cap of %d", c.limit)
	}
	if c.observe(500, 700, false); !c.exceeded(501) || c.exceeded(500) {
		t.Errorf("learnt a cap of %d", c.limit)
	}
	for range 16 {
		c.observe(1, 1, false)
	}
	if c.exceeded(501) {
		t.Error("a silent cap is never tested again")
	}
	c.observe(500, 900, true)
	for range 100 {
		c.observe(1, 1, false)
	}
	if !c.exceeded(501) {
		t.Error("an announced cap was forgotten")
	}
}

func TestWhichInterruptedCrawlsResume(t *testing.T) {
	for _, test := range []struct {
		ran, rested    time.Duration
		plain, refresh bool
	}{
		{time.Second, time.Second, true, false},
		{time.Hour, time.Minute, true, true},
		{time.Hour, 2 * time.Hour, true, false},
		{time.Hour, 30 * time.Hour, false, false},
		{time.Hour, -2 * time.Hour, false, false}, // the clock was set back
	} {
		stopped := time.Now().Add(-test.rested)
		started := stopped.Add(-test.ran)
		plain, refresh := new(Crawler).newCrawl(request{}), new(Crawler).newCrawl(request{Refresh: true})
		if plain.resumes(started, stopped) != test.plain || refresh.resumes(started, stopped) != test.refresh {
			t.Errorf("wrong for %+v", test)
		}
	}
}
