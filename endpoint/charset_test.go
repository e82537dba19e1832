package endpoint

import (
	"strings"
	"testing"
)

func TestCharsetOfAReply(t *testing.T) {
	inJSON := func(value string) string { return strings.Replace(oneRow, "a:a", value, 1) }
	const inXML = `<?xml version="1.0" encoding="ISO-8859-1"?><sparql><head><variable name="s"/></head>` +
		"<results><result><binding name=\"s\"><uri>\xe9</uri></binding></result></results></sparql>"
	far := strings.Repeat("a", 9000)
	for name, c := range map[string]struct{ charset, body, want string }{
		"Latin-1":           {"ISO-8859-1", inJSON("\xe9"), "é"},
		"far into it":       {"latin1", inJSON(far + "\xe9" + far + "\xe8"), far + "é" + far + "è"},
		"at first as UTF-8": {"latin1", inJSON("CAF\xc9\xbb \xe9"), "CAFÉ» é"},
		"mislabelled UTF-8": {"ISO-8859-1", inJSON(far + strings.Repeat("€", 3000)), far + strings.Repeat("€", 3000)},
		"declared twice":    {"ISO-8859-1", inXML, "é"},
		"of several bytes":  {"Shift_JIS", inJSON("\x93\xfa"), "日"},
		"unknown":           {"nonsense", inJSON("é"), "é"},
	} {
		client := connect(t, serve(t, replying(200, c.body, "Content-Type", "text/plain; charset="+c.charset)), Options{})
		if rows, err := client.Select(t.Context(), anyQuery, "s"); err != nil || rows[0][0].Value != c.want {
			t.Errorf("%s: got %.40v, %v", name, rows, err)
		}
	}
}
