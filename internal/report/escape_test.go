package report

import "testing"

func TestEscapeMarkdown(t *testing.T) {
	for text, want := range map[string]string{
		"Mass (kg), 1.5 times": "Mass (kg), 1.5 times",
		"1.5 times":            "1.5 times",
		"1969. A year":         `1969\. A year`,
		"- a\n# b":             `\- a \# b`,
		"![x](y) <b> a|b":      `!\[x\](y) \<b\> a\|b`,
		`\* &lt;`:              `\\\* \&lt;`,
	} {
		if got := escapeMarkdown(text); got != want {
			t.Errorf("escapeMarkdown(%q) = %q, want %q", text, got, want)
		}
	}
}
