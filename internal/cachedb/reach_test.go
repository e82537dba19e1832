package cachedb

import (
	"testing"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/spade/spade/internal/graph"
)

func TestReachIsFoundOnlyOnceStored(t *testing.T) {
	s := bareSnapshot(t)
	if _, found, err := s.Reach(); found || err != nil {
		t.Errorf("before it is stored: %v, %v", found, err)
	}
	want := graph.Reach{Described: roaring.BitmapOf(1), Incoming: map[string]*roaring.Bitmap{"urn:p": roaring.BitmapOf(2)}}
	must(0, s.PutReach(want))(t)
	got, found, err := must(s.cache.Snapshot(s.ID))(t).Reach()
	if !found || !got.Described.Equals(want.Described) || !got.Incoming["urn:p"].Equals(want.Incoming["urn:p"]) {
		t.Errorf("got %v, %v, %v", got, found, err)
	}
}
