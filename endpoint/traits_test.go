package endpoint

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/spade/spade/rdf"
)

func results(variable, term string) string {
	return fmt.Sprintf(`{"head":{"vars":[%q]},"results":{"bindings":[{%[1]q:%s}]}}`, variable, term)
}

func TestTSVOnlyIfFaithful(t *testing.T) {
	for inTSV, faithful := range map[string]bool{`"a"@en`: true, `"a"`: false} {
		askedTSV := false
		c := connect(t, serve(t, func(w http.ResponseWriter, r *http.Request) {
			if askedTSV = r.Header.Get("Accept") == acceptTSV; askedTSV {
				fmt.Fprintf(w, "?term\n%s\n", inTSV)
			} else {
				fmt.Fprint(w, results("term", `{"type":"literal","value":"a","xml:lang":"en"}`))
			}
		}), Options{})
		var got table
		err := c.StreamCounted(t.Context(), anyQuery, []string{"term"}, &got)
		if err != nil || len(got.rows) != 1 || got.rows[0][0] != rdf.NewText("a", "en") || askedTSV != faithful {
			t.Errorf("%s in TSV: got %v, %v; asked for TSV: %v", inTSV, got.rows, err, askedTSV)
		}
	}
}

func TestAccentsAvoidAFormThatGarblesThem(t *testing.T) {
	c := connect(t, serve(t, func(w http.ResponseWriter, r *http.Request) {
		iri := echoIRI
		if r.Header.Get("Content-Type") != directPost.mediaType() {
			iri = strings.ReplaceAll(iri, "é", "Ã©")
		}
		fmt.Fprint(w, results("echo", `{"type":"uri","value":"`+iri+`"}`))
	}), Options{})
	if rows, err := c.Select(t.Context(), echoQuery, "echo"); err != nil || rows[0][0].Value != echoIRI {
		t.Errorf("got %v, %v", rows, err)
	}
}

func TestRenewForgetsARefusal(t *testing.T) {
	reply := replying(403, "")
	c := connect(t, serve(t, func(w http.ResponseWriter, r *http.Request) { reply(w, r) }), Options{})
	_ = mustFail(t, c, Forbidden, "403")
	reply = answering
	_ = mustFail(t, c, Forbidden, "403")
	c.Renew()
	if mustAnswer(t, c, anyQuery); c.Requests() != 1 {
		t.Errorf("counted %d requests", c.Requests())
	}
}
