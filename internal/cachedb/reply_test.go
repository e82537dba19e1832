package cachedb

import (
	"path/filepath"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/spade/spade/rdf"
)

var oddRows = [][]rdf.Term{
	{rdf.NewIRI("urn:a"), rdf.NewText("line\nbreak \xff", "en"), {}},
	{rdf.NewIRI("urn:b c"), rdf.NewBlank("nodeID://1"), rdf.NewInteger(1)},
	{rdf.NewIRI("urn:a"), {}, rdf.NewInteger(1)},
}

func TestRepliesOutliveTheirCrawlsWriter(t *testing.T) {
	c := must(Open(filepath.Join(t.TempDir(), "cache.db"), Options{Endpoint: "test"}))(t)
	defer c.Close()
	w := must(c.Begin("task", nil))(t)
	kept := Reply{Question: "q", Subjects: map[string]string{"urn:a": "1", "urn:b c": ""}, Rows: oddRows}
	committed, discarded := w.NewBatch(), w.NewBatch()
	committed.Keep(kept)
	discarded.Keep(kept)
	must(0, committed.Commit(Step{Name: "step"}))(t)
	must(0, discarded.Discard())(t)
	id := must(w.Finish(Ending{KeepReplies: true}))(t)
	w.Close()

	replies := func(question, subject string) (all []Reply) {
		must(0, c.Replies(id, question, func(s, _ string) bool { return s == subject }, func(r Reply) error {
			all = append(all, r)
			return nil
		}))(t)
		return all
	}
	kept.Subjects = map[string]string{"urn:a": "1"}
	if diff := cmp.Diff([]Reply{kept}, replies("q", "urn:a")); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
	if got := slices.Concat(replies("other", "urn:a"), replies("q", "urn:other")); len(got) > 0 {
		t.Errorf("unwanted replies: %v", got)
	}
	must(c.db.Exec(`UPDATE reply SET rows = substr(rows, 1, length(rows) - 1)`))(t)
	if got := replies("q", "urn:a"); len(got) > 0 {
		t.Errorf("a damaged reply: %v", got)
	}
	store(t, c, numbered(0, 1), id)
	if replayable := must(c.Replayable())(t); len(replayable) > 0 {
		t.Errorf("a crawl that was dropped is replayable: %v", replayable)
	}
}

func FuzzDecodeRows(f *testing.F) {
	f.Add(string(encodeRows(oddRows)))
	f.Fuzz(func(t *testing.T, data string) {
		if rows, err := decodeRows(data); err == nil && !slices.EqualFunc(rows, must(decodeRows(string(encodeRows(rows))))(t), slices.Equal) {
			t.Error("rows do not survive encoding")
		}
	})
}
