package endpoint

import (
	"net/http"
	"testing"
	"testing/synctest"
	"time"
)

func TestDeadlineEndsAQueryButNotItsContext(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := simulated(t, Options{}, func(w http.ResponseWriter, r *http.Request) {
			select {
			case <-time.After(40 * time.Second):
				answering(w, r)
			case <-r.Context().Done():
			}
		})
		start := time.Now()
		ctx := WithDeadline(WithDeadline(t.Context(), start.Add(time.Minute)), start.Add(time.Hour))
		for i, want := range []Cause{0, OutOfTime, OutOfTime} {
			if _, err := c.Select(ctx, anyQuery, "s"); CauseOf(err) != want {
				t.Errorf("query %d: %v", i, err)
			}
		}
		if took := time.Since(start); took != time.Minute || c.Requests() != 2 || ctx.Err() != nil {
			t.Errorf("%d requests in %v, and the context has the error %v", c.Requests(), took, ctx.Err())
		}
	})
}
