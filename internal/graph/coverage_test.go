package graph_test

import (
	"testing"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/spade/spade/internal/graph"
)

func TestReach_CoversOnlyWhatWasRead(t *testing.T) {
	read, more := roaring.BitmapOf(1, 2), roaring.BitmapOf(2, 3)
	part := graph.Reach{Described: read, Incoming: map[string]*roaring.Bitmap{"x:p": read}}
	if !part.Describes(read) || part.Describes(more) {
		t.Error("a part describes exactly the nodes that were read")
	}
	if !part.HasIncoming("x:p", read) || part.HasIncoming("x:p", more) || part.HasIncoming("x:q", read) {
		t.Error("a part has exactly the links that were read")
	}
	if whole := (graph.Reach{}); !whole.Describes(more) || !whole.HasIncoming("x:q", more) {
		t.Error("a whole graph has everything")
	}
}
