package endpoint

import (
	"net/http"
	"testing"
)

func TestRepeatsGetPastACache(t *testing.T) {
	for name, takesPost := range map[string]bool{"by POST": true, "by a comment": false} {
		t.Run(name, func(t *testing.T) {
			cached, reached := make(map[string]bool), 0
			url := serve(t, func(w http.ResponseWriter, r *http.Request) {
				if r.Method == http.MethodPost && !takesPost {
					w.WriteHeader(http.StatusMethodNotAllowed)
					return
				}
				if r.Method == http.MethodPost || !cached[r.URL.RawQuery] {
					reached++
				}
				cached[r.URL.RawQuery] = true
				answering(w, r)
			})
			c := connect(t, url, Options{})
			for range 3 {
				mustAnswer(t, c, anyQuery)
			}
			next := connect(t, url, Options{})
			next.KeepWikidataBudgets()
			if mustAnswer(t, next, anyQuery); reached != 4 {
				t.Errorf("%d of 4 queries reached the engine", reached)
			}
		})
	}
}
