package endpoint

import (
	"bytes"
	"encoding/json"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

var columns = []string{"s", "p", "o"}

func decode(r io.Reader, limits limits) ([][]rdf.Term, error) {
	var t table
	err := newDocument(columns, &t, limits).decode(r)
	return t.rows, err
}

type naiveTerm struct {
	Type     string `json:"type"`
	Value    string `json:"value"`
	Datatype string `json:"datatype,omitempty"`
	Language string `json:"xml:lang,omitempty"`
}

type naiveResults struct {
	Results struct {
		Bindings []map[string]naiveTerm `json:"bindings"`
	} `json:"results"`
	Head map[string][]string `json:"head"`
}

func (n naiveResults) rows() (rows [][]rdf.Term) {
	for _, binding := range n.Results.Bindings {
		row := make([]rdf.Term, len(columns))
		for i, column := range columns {
			switch t, bound := binding[column]; {
			case t.Type == "uri":
				row[i] = rdf.NewIRI(t.Value)
			case t.Type == "bnode":
				row[i] = rdf.NewBlank(t.Value)
			case t.Language != "":
				row[i] = rdf.NewText(t.Value, t.Language)
			case bound:
				row[i] = rdf.NewLiteral(t.Value, t.Datatype)
			}
		}
		rows = append(rows, row)
	}
	return rows
}

func (n naiveResults) xml() []byte {
	var b bytes.Buffer
	b.WriteString(xml.Header + `<sparql xmlns="http://www.w3.org/2005/sparql-results#"><head><link href="x"/></head> <results>`)
	for _, binding := range n.Results.Bindings {
		b.WriteString("\n<result>")
		for name, t := range binding {
			element := strings.TrimPrefix(t.Type, "typed-")
			fmt.Fprintf(&b, `<binding name=%q> <%s datatype=%q xml:lang=%q>`, name, element, t.Datatype, t.Language)
			_ = xml.EscapeText(&b, []byte(t.Value))
			fmt.Fprintf(&b, "</%s></binding>", element)
		}
		b.WriteString("</result>")
	}
	b.WriteString("</results></sparql>")
	return b.Bytes()
}

func drawResults(t *rapid.T, text *rapid.Generator[string]) naiveResults {
	term := rapid.Custom(func(t *rapid.T) naiveTerm {
		return naiveTerm{
			Type:     rapid.SampledFrom([]string{"uri", "bnode", "literal", "typed-literal"}).Draw(t, "type"),
			Value:    text.Draw(t, "value"),
			Datatype: rapid.SampledFrom([]string{"", vocab.XSDString, vocab.XSDInteger}).Draw(t, "datatype"),
			Language: rapid.SampledFrom([]string{"", "", "en-GB", "zh-min-nan"}).Draw(t, "language"),
		}
	})
	n := naiveResults{Head: map[string][]string{"vars": columns}}
	n.Results.Bindings = rapid.SliceOfN(rapid.MapOf(rapid.SampledFrom([]string{"s", "p", "o", "other"}), term), 0, 6).Draw(t, "rows")
	return n
}

// holds checks that data decodes to want however it arrives, and that no part
// of it, and nothing longer, decodes at all.
func holds(t *rapid.T, data []byte, want [][]rdf.Term) {
	for _, r := range []io.Reader{bytes.NewReader(data), iotest.OneByteReader(bytes.NewReader(data)), iotest.DataErrReader(bytes.NewReader(data))} {
		got, err := decode(r, defaultLimits)
		if diff := cmp.Diff(want, got); err != nil || diff != "" {
			t.Fatalf("%s: %v\n%s", data, err, diff)
		}
	}
	cut := data[:rapid.IntRange(0, len(data)-1).Draw(t, "cut")]
	longer := append(slices.Clone(data), rapid.SampledFrom([]string{"\n## cancelled", "{}", "<a/>", "\x00"}).Draw(t, "garbage")...)
	failing := io.MultiReader(bytes.NewReader(data), iotest.ErrReader(io.ErrUnexpectedEOF))
	for i, r := range []io.Reader{bytes.NewReader(cut), bytes.NewReader(longer), failing} {
		if _, err := decode(r, defaultLimits); err == nil {
			t.Fatalf("damaged copy %d of %s was accepted", i, data)
		}
	}
}

func TestJSONAgreesWithEncodingJSON(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		results := drawResults(t, rapid.String())
		data, _ := json.MarshalIndent(results, "", rapid.SampledFrom([]string{"", "\t "}).Draw(t, "indent"))
		holds(t, data, results.rows())
	})
}

func TestStringsAgreeWithEncodingJSON(t *testing.T) {
	piece := rapid.SampledFrom([]string{
		"a", "é", "😀", `\n`, `\"`, `\\`, `\/`, `\b`, `\u00e9`, `\u0000`, `\ud83d`, `\uDE00`, "\xff", "\xc3", "\xa9", "\n", `\x`, `\u12`, `\u+123`,
	})
	rapid.Check(t, func(t *rapid.T) {
		literal := `"` + strings.Join(rapid.SliceOfN(piece, 0, 6).Draw(t, "pieces"), "") + `"`
		var want string
		wantErr := json.Unmarshal([]byte(literal), &want)
		s := newScanner(iotest.OneByteReader(strings.NewReader(literal)), defaultLimits)
		got := string(s.text())
		if err := s.finish(); (err == nil) != (wantErr == nil) || err == nil && got != want {
			t.Fatalf("%s: got %q, %v; want %q, %v", literal, got, err, want, wantErr)
		}
	})
}

func TestXMLGivesWhatWasWritten(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		results := drawResults(t, rapid.StringOf(rapid.RuneFrom([]rune("ab <>&\"'\n\r\té😀"))))
		holds(t, results.xml(), results.rows())
	})
}

func inJSON(term string) string { return `{"results":{"bindings":[{"s":` + term + `}]}}` }

func inXML(term string) string {
	return `<sparql><results><result><binding name="s">` + term + `</binding></result></results></sparql>`
}

func TestDialects(t *testing.T) {
	const uri = `{"type":"uri","value":"a:a"}`
	iri := rdf.NewIRI("a:a")
	triple := newTripleTerm([3]rdf.Term{iri, iri, iri})
	for data, want := range map[string]rdf.Term{
		"\uFEFF " + inJSON(uri):                           iri,
		inJSON(`{"value":"\U0001F600","type":"literal"}`): rdf.NewText("😀", ""),
		inJSON(`{"type":"triple","value":{"subject":` + uri + `,"predicate":` + uri + `,"object":` + uri + `}}`):                        triple,
		inXML(`<triple><subject><uri>a:a</uri></subject><predicate><uri>a:a</uri></predicate><object><uri>a:a</uri></object></triple>`): triple,
		`<?xml version="1.0" encoding="ISO-8859-1"?>` + inXML("<literal>\xe9<![CDATA[<]]></literal>"):                                   rdf.NewText("é<", ""),
	} {
		if rows, err := decode(strings.NewReader(data), defaultLimits); err != nil || rows[0][0] != want {
			t.Errorf("%s: got %v, %v; want %v", data, rows, err, want)
		}
	}
}

// endless repeats its text for ever.
type endless struct {
	text string
	read int
}

func (e *endless) Read(p []byte) (int, error) {
	for i := range p {
		p[i] = e.text[(e.read+i)%len(e.text)]
	}
	e.read += len(p)
	return len(p), nil
}

func TestLimitsEndEndlessInput(t *testing.T) {
	const value, literal = `{"results":{"bindings":[{"s":{"value":"`, `<sparql><results><result><binding name="s"><literal>`
	for _, c := range []struct {
		start, repeated string
		want            error
	}{
		{value, "a", errTermLimit},
		{value, `\n`, errTermLimit},
		{value, `\ud83d`, errTermLimit},
		{`{"`, "k", errTermLimit},
		{`{"x":`, "[", errDepthLimit},
		{`{"results":{"bindings":[{"s":`, `{"value":{"subject":`, errDepthLimit},
		{literal, "a", errTermLimit},
		{literal, "a<!---->", errTermLimit},
		{`<sparql a="`, "a", errTermLimit},
		{`<sparql>`, "<a>", errDepthLimit},
	} {
		rest := &endless{text: c.repeated}
		_, err := decode(io.MultiReader(strings.NewReader(c.start), rest), limits{term: 1000, depth: 64})
		if !errors.Is(err, c.want) || rest.read > 1<<20 {
			t.Errorf("%s%s…: got %v after %d bytes, want %v", c.start, c.repeated, err, rest.read, c.want)
		}
	}
}

func FuzzJSON(f *testing.F) {
	f.Add([]byte(inJSON(`{"type":"literal","xml:lang":"en","value":"a\u00e9\ud83d\ude00"}`)))
	f.Add([]byte(`{"head":{"vars":["s"],"link":[1.5e3,null]},"boolean":true,"meta":{"result-size-total":3}}`))
	f.Fuzz(func(t *testing.T, data []byte) {
		whole, err := decode(bytes.NewReader(data), defaultLimits)
		if err != nil || data[0] != '{' {
			return
		}
		if !json.Valid(data) && !bytes.Contains(data, []byte(`\U`)) {
			t.Errorf("accepted what is not JSON")
		}
		if piecemeal, err := decode(iotest.OneByteReader(bytes.NewReader(data)), defaultLimits); err != nil || !cmp.Equal(whole, piecemeal) {
			t.Errorf("byte by byte: got %v, %v; want %v", piecemeal, err, whole)
		}
	})
}

func FuzzXML(f *testing.F) {
	f.Add([]byte(inXML(`<literal xml:lang="en">a&amp;b</literal>`)))
	f.Add([]byte(`<?xml version="1.0"?><sparql><head/><boolean>true</boolean></sparql>`))
	f.Fuzz(func(t *testing.T, data []byte) {
		if _, err := decode(bytes.NewReader(data), defaultLimits); err != nil || data[0] != '<' {
			return
		}
		d := xml.NewDecoder(bytes.NewReader(data))
		d.CharsetReader = latin1Reader
		if err := d.Decode(new(struct{})); err != nil {
			t.Errorf("accepted what is not XML: %v", err)
		}
	})
}

type discard struct{}

func (discard) Row([]rdf.Term) error { return nil }
func (discard) Reset()               {}

// BenchmarkJSON decodes a crawl's reply and reports how many times faster that
// is than with encoding/json.
func BenchmarkJSON(b *testing.B) {
	const rows = 20000
	var results naiveResults
	for i := range rows {
		results.Results.Bindings = append(results.Results.Bindings, map[string]naiveTerm{
			"s": {Type: "uri", Value: fmt.Sprint("http://example.org/resource/", i/10)},
			"p": {Type: "uri", Value: fmt.Sprint("http://example.org/ontology/", i%10)},
			"o": {Type: "literal", Value: fmt.Sprint(i), Datatype: vocab.XSDInteger},
		})
	}
	data, _ := json.Marshal(results)
	b.SetBytes(int64(len(data)))
	b.ReportAllocs()
	for b.Loop() {
		if err := newDocument(columns, discard{}, defaultLimits).decode(bytes.NewReader(data)); err != nil {
			b.Fatal(err)
		}
	}
	ours, start := b.Elapsed().Seconds()/float64(b.N), time.Now()
	const repeats = 5
	for range repeats {
		_ = json.Unmarshal(data, new(naiveResults))
	}
	b.ReportMetric(3*rows/ours/1e6, "Mterms/s")
	b.ReportMetric(time.Since(start).Seconds()/repeats/ours, "x-encoding/json")
}
