package explore

import (
	"net/http"
	"reflect"
	"testing"
)

// An address is refused with a 400, or else it is spelled again without loss.
func FuzzParseView(f *testing.F) {
	for _, query := range []string{
		"", "set=%3Cx%3Aa%3E&slice=%3Cx%3Ab%3D%3E%3Dk1.k2&picked=1&only=a%3Db", "by=a&by=&by=b&measure=m&func=avg", "top=20&question=trend&dismiss=1",
		"class=http://example.org/C&role=a%3Db&unit=a%3D%22", "page=0", "picked=1", "x=1", "%zz", "set=a&set=b", "class=%3E",
	} {
		f.Add(query)
	}
	f.Fuzz(func(t *testing.T, query string) {
		v, err := parseView(query)
		if err != nil {
			if asHTTPError(err).status != http.StatusBadRequest {
				t.Errorf("%q: %v is no bad request", query, err)
			}
			return
		}
		if again, err := parseView(v.Values().Encode()); err != nil || !reflect.DeepEqual(v, again) {
			t.Errorf("%q: %+v came back as %+v, %v", query, v, again, err)
		}
	})
}
