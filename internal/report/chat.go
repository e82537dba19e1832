package report

import (
	"regexp"
	"strings"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/human"
)

const (
	// chatBytes is within Discord's 2,000 characters, however those are counted.
	// Slack and Teams take more.
	chatBytes     = 2000
	chatItemBytes = 500
	chatBreak     = "\n\n" // Teams joins lines unless a blank one separates them
)

// Chat returns news as one short message that is plain text in Slack, Discord
// and Teams alike. The job's name is that of [Feed].
func Chat(job string, d *insight.Diff) string {
	var items []string
	if d.Incomplete {
		items = append(items, "A run has gaps, so changes may be missing.")
	}
	for _, c := range d.Changes {
		item := changeName(c) + ": " + c.Note + " " + c.Finding
		if len(c.Groups) > 0 {
			item += " " + newChangeRow(c, c.Groups[0]).String() + "."
		}
		items = append(items, item)
	}
	for _, e := range termChanges(d) {
		items = append(items, e.Term+": "+e.Text)
	}

	message := chatLine("What changed in "+subjectOf(d.Endpoint, job)) + chatBreak + diffSpan(d)
	rest := func(n int) string { return chatBreak + "And " + human.Int(n) + " more, which spade diff shows." }
	for i, item := range items {
		line := chatBreak + "• " + chatLine(item)
		if len(message)+len(line)+len(rest(len(items))) > chatBytes {
			return message + rest(len(items)-i)
		}
		message += line
	}
	return message
}

// linkLike matches where a chat service would see a link, a host name or an :emoji:.
var linkLike = regexp.MustCompile(`:[^\s:]|\.\pL`)

// chatLine shortens text and disables its markup. The services have no common escape, so
// special characters become their full-width forms, which look alike, and a zero-width space
// breaks each link.
func chatLine(text string) string {
	text = strings.Map(func(r rune) rune {
		if strings.ContainsRune("<>&@#*_~`|[]{}\\", r) {
			return r - '!' + '！'
		}
		return r
	}, human.Line(text))
	text = linkLike.ReplaceAllStringFunc(text, func(match string) string { return match[:1] + "\u200b" + match[1:] })
	if len(text) <= chatItemBytes {
		return text
	}
	// Cut at a space, so that no number is cut in two.
	text = strings.ToValidUTF8(text[:chatItemBytes], "")
	if i := strings.LastIndexByte(text, ' '); i > 0 {
		text = text[:i]
	}
	return text + " …"
}
