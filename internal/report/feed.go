package report

import (
	"crypto/sha256"
	"fmt"
	"html"
	"io"
	"strings"
	"time"

	"github.com/gorilla/feeds"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/human"
)

// Feed writes news, newest first, as an Atom feed of the job that made run. The
// job's name tells it from others on the same endpoint, and may be empty.
func Feed(w io.Writer, job string, run *insight.Run, news []*insight.Diff) error {
	subject := subjectOf(run.Result.Endpoint, job)
	feed := &feeds.AtomFeed{
		Xmlns:   "http://www.w3.org/2005/Atom",
		Id:      digestURN(subject),
		Title:   "What changed in " + human.Line(subject),
		Updated: run.At.Format(time.RFC3339),
		Author:  &feeds.AtomAuthor{AtomPerson: feeds.AtomPerson{Name: "Spade"}},
	}
	for _, d := range news {
		var text strings.Builder
		if err := DiffText(&text, d, Terminal{Width: 80}); err != nil {
			return err
		}
		feed.Entries = append(feed.Entries, &feeds.AtomEntry{
			Id:      NewsID(d),
			Title:   headline(d),
			Updated: d.To.At.Format(time.RFC3339),
			Content: &feeds.AtomContent{Type: "html", Content: "<pre>" + html.EscapeString(text.String()) + "</pre>"},
		})
	}
	return feeds.WriteXML(feed, w)
}

func subjectOf(endpoint, job string) string {
	if job == "" {
		return endpoint
	}
	return endpoint + " (" + job + ")"
}

// NewsID returns a permanent IRI for a diff.
func NewsID(d *insight.Diff) string {
	return digestURN(fmt.Sprint(d.Endpoint, " ", d.To.ID, d.To.At.UnixNano()))
}

func digestURN(text string) string {
	return fmt.Sprintf("urn:spade:%.16x", sha256.Sum256([]byte(text)))
}

// headline names the first piece of news and counts the others.
func headline(d *insight.Diff) string {
	var items []string
	for _, c := range d.Changes {
		items = append(items, human.Line(changeName(c)+": "+c.Note))
	}
	for _, e := range termChanges(d) {
		items = append(items, e.Term+": "+e.Text)
	}
	if len(items) <= 1 {
		return strings.Join(items, "")
	}
	return fmt.Sprintf("%s (and %s)", items[0], human.Count(len(items)-1, "more change", "more changes"))
}
