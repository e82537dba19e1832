package crawl

import (
	"context"
	"crypto/sha256"
	"fmt"
	"maps"
	"slices"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/spade/spade/internal/cachedb"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/rdf"
)

// A refresh and a later round are crawls like any other, so their results are those
// of a new one. They only take from the cache the rows that an earlier crawl got
// about a subject, where those are still good.

// replyVersion sets aside stored replies. Raise it when a read comes to ask something
// else, and its query for an unknown subject does not show that.
const replyVersion = 1

// maxKeptRows bounds the memory that a reply takes until it is stored.
const maxKeptRows = 4 * replyRows

// A replaySource is an earlier crawl whose stored replies may be reused.
type replaySource struct {
	cachedb.ReplaySource
	// current is set for an earlier round or run of this same crawl. The replies of any
	// other are good only for subjects whose version has not changed.
	current bool
}

// ownedBy returns a job by subject whose replies can be stored and reused. Each row
// must name its subject in the variable, and change only if that subject is edited.
func (j job) ownedBy(variable string) job {
	j.owner = variable
	return j
}

// A replyKey identifies what the reads of a job ask, whatever their subjects.
type replyKey struct {
	question string
	owner    int // the column of the subject
}

func (c *crawl) replyKeyOf(j job) replyKey {
	r := j.of([]string{"urn:spade:subject"})
	return replyKey{fmt.Sprintf("%.16x", sha256.Sum256(fmt.Append(nil, replyVersion, c.dialect, j.stage, r.query()))), slices.Index(r.variables, j.owner)}
}

// keepsReplies reports whether another crawl could have a use for those of a job.
func (c *crawl) keepsReplies(j job) bool {
	return j.owner != "" && (c.versioned() || c.inRounds)
}

// replay answers as much of a job as it can from stored replies, and removes that from
// left. It also learns the versions of the rest, which must be known before they are read.
func (c *crawl) replay(ctx context.Context, j job, left *roaring.Bitmap) error {
	if j.owner == "" || !c.versioned() && len(c.replayable) == 0 {
		return nil
	}
	nodes := left.ToArray()
	terms, err := c.writer.Terms(nodes)
	if err != nil {
		return err
	}
	r := replayer{crawl: c, job: j, replyKey: c.replyKeyOf(j), left: left, wanted: make(map[string]graph.Node, len(nodes))}
	for i, t := range terms {
		r.wanted[t.Value] = nodes[i]
	}
	if err := r.from(ctx, true); err != nil {
		return err
	}
	if err := c.readVersions(ctx, maps.Keys(r.wanted)); err != nil {
		return err
	}
	return r.from(ctx, false)
}

// A replayer feeds the replies of earlier crawls to a job.
type replayer struct {
	*crawl
	job      job
	replyKey replyKey
	left     *roaring.Bitmap
	wanted   map[string]graph.Node

	// Replies thin out as subjects change, so several are stored as one.
	subjects map[string]string
	rows     [][]rdf.Term
}

// from takes what it can from the earlier crawls that are current, or from the others.
func (r *replayer) from(ctx context.Context, current bool) error {
	good := func(subject, version string) bool {
		_, wanted := r.wanted[subject]
		_, taken := r.subjects[subject]
		return wanted && !taken && (current || version != "" && version == r.versionOf(subject))
	}
	r.subjects = make(map[string]string)
	for _, d := range r.replayable {
		if d.current != current || len(r.wanted) == len(r.subjects) {
			continue
		}
		err := r.Cache.Replies(d.ID, r.replyKey.question, good, func(reply cachedb.Reply) error {
			maps.Copy(r.subjects, reply.Subjects)
			for _, row := range reply.Rows {
				if _, ok := reply.Subjects[row[r.replyKey.owner].Value]; ok {
					r.rows = append(r.rows, row)
				}
			}
			if len(r.subjects) < maxBatch/2 && len(r.rows) < replyRows/2 {
				return nil
			}
			return r.flush(ctx)
		})
		if err != nil {
			return err
		}
	}
	return r.flush(ctx)
}

// flush stores the gathered rows as if the endpoint had sent them.
func (r *replayer) flush(ctx context.Context) error {
	if len(r.subjects) == 0 {
		return ctx.Err()
	}
	read := r.job.of(slices.Sorted(maps.Keys(r.subjects))[:1]) // only its sink is used
	read.stage, read.items, read.count = r.job.stage, roaring.New(), int64(len(r.rows))
	for subject, version := range r.subjects {
		read.items.Add(r.wanted[subject])
		delete(r.wanted, subject)
		r.noteVersion(subject, version)
	}
	rows := read.open()
	if r.keepsReplies(r.job) {
		rows = &recordingSink{sink: rows, replyKey: r.replyKey, subjects: r.subjects}
	}
	for _, row := range r.rows {
		if err := rows.Row(row); err != nil {
			return err
		}
	}
	r.left.AndNot(read.items)
	r.subjects, r.rows = make(map[string]string), nil
	if err := rows.commit(&read); err != nil {
		return err
	}
	return ctx.Err()
}

// recordedRead returns the read of some subjects of a job, whose reply is kept if it may be.
func (c *crawl) recordedRead(j job, iris []string) read {
	r := j.of(iris)
	if !c.keepsReplies(j) {
		return r
	}
	subjects := make(map[string]string, len(iris))
	for _, iri := range iris {
		subjects[iri] = c.versionOf(iri)
	}
	open, replyKey := r.open, c.replyKeyOf(j)
	r.open = func() sink { return &recordingSink{sink: open(), replyKey: replyKey, subjects: subjects} }
	return r
}

// A recordingSink also stores the raw rows of a read, for a later crawl to reuse.
type recordingSink struct {
	sink
	replyKey
	subjects map[string]string // with their versions
	rows     [][]rdf.Term
	unusable bool
}

func (k *recordingSink) Row(row []rdf.Term) error {
	if _, asked := k.subjects[row[k.owner].Value]; !asked || len(k.rows) == maxKeptRows {
		k.unusable = true
	} else {
		k.rows = append(k.rows, slices.Clone(row))
	}
	return k.sink.Row(row)
}

func (k *recordingSink) Reset() {
	k.rows, k.unusable = nil, false
	k.sink.Reset()
}

func (k *recordingSink) commit(r *read) error {
	whole := *r
	if r.items != nil && !k.unusable { // a part of a division has no items
		whole.reply = &cachedb.Reply{Question: k.question, Subjects: k.subjects, Rows: k.rows}
	}
	return k.sink.commit(&whole)
}
