package testbed_test

import (
	"bufio"
	"fmt"
	"net"
	"net/url"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/spade/spade/endpoint"
	"github.com/spade/spade/internal/testbed"
)

// objects returns the sorted objects of the default graph, or of graphs.
func objects(t *testing.T, address string, graphs ...string) []string {
	t.Helper()
	client, err := endpoint.New(address, endpoint.Options{Graphs: graphs})
	if err != nil {
		t.Fatal(err)
	}
	defer client.Close()
	rows, err := client.Select(t.Context(), "SELECT ?o { ?s ?p ?o }", "o")
	if err != nil {
		t.Fatal(err)
	}
	var values []string
	for _, row := range rows {
		values = append(values, row[0].Value)
	}
	slices.Sort(values)
	return values
}

func triple(object string) *strings.Reader {
	return strings.NewReader(fmt.Sprintf("<http://x/s> <http://x/p> %s .\n", object))
}

func TestDatasetsAreApart(t *testing.T) {
	testbed.EachOf(t, append(testbed.Engines(), testbed.FusekiTDB2, testbed.RDF4J), func(t *testing.T, engine testbed.Engine) {
		a, b := testbed.Serve(t, engine, triple(`"a"`)), testbed.Serve(t, engine, triple(`"b"`))
		empty := testbed.Serve(t, engine, strings.NewReader(""))
		if err := a.AddNamed(t.Context(), "http://x/g", triple(`"named"`)); err != nil {
			t.Fatal(err)
		}
		if err := b.Update(t.Context(), `DELETE DATA { <http://x/s> <http://x/p> "b" } ; INSERT DATA { <http://x/s> <http://x/p> "c" }`); err != nil {
			t.Fatal(err)
		}
		got := fmt.Sprint(objects(t, a.URL), objects(t, b.URL), objects(t, empty.URL), objects(t, a.URL, "http://x/g"))
		want := "[a] [c] [] [named]"
		if engine == testbed.Blazegraph || engine == testbed.RDF4J || engine == testbed.QLeverLike {
			want = "[a named] [c] [] [named]"
		}
		if got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	})
}

func TestOddTermsLoad(t *testing.T) {
	testbed.Each(t, func(t *testing.T, engine testbed.Engine) {
		odd := []string{
			`"heavy"^^<http://www.w3.org/2001/XMLSchema#integer>`,
			`"2020-13-45"^^<http://www.w3.org/2001/XMLSchema#date>`,
			`<http://x/100%zz[1]>`, `<http://x/a\u0020b>`, `"chhui"@zh-min-nan`, `"bell\u0007 \U0001F600"`,
		}
		d := testbed.Serve(t, engine, strings.NewReader(""))
		for _, object := range odd {
			if err := d.Add(t.Context(), triple(object)); err != nil {
				t.Errorf("%s: %v", object, err)
			}
		}
		want := []string{"2020-13-45", "bell\a 😀", "chhui", "heavy", "http://x/100%zz[1]", "http://x/a b"}
		if engine == testbed.Virtuoso { // it stores an ill-typed integer as 0
			want = append([]string{"0"}, slices.Delete(want, 3, 4)...)
		}
		if got := objects(t, d.URL); !slices.Equal(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	})
}

func TestMissingProgramIsNamed(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	for engine, want := range map[testbed.Engine]string{testbed.Fuseki: "install Java 17", testbed.Virtuoso: "virtuoso-opensource-7-bin"} {
		if _, err := testbed.Start(t.Context(), engine); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", engine, err, want)
		}
	}
}

func TestEngineEndsWithAKilledTest(t *testing.T) {
	const role = "TESTBED_VICTIM"
	if os.Getenv(role) != "" {
		fmt.Println(testbed.Serve(t, testbed.Oxigraph, triple(`"a"`)).URL)
		time.Sleep(time.Minute)
		return
	}
	testbed.Need(t, testbed.Oxigraph)
	temporary := t.TempDir()
	victim := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$")
	victim.Env = append(os.Environ(), role+"=1", "TMPDIR="+temporary)
	output, _ := victim.StdoutPipe()
	if err := victim.Start(); err != nil {
		t.Fatal(err)
	}
	line, _ := bufio.NewReader(output).ReadString('\n')
	_ = victim.Process.Kill()
	_ = victim.Wait()
	address, err := url.Parse(strings.TrimSpace(line))
	if err != nil || address.Host == "" {
		t.Fatalf("the victim printed %q", line)
	}
	for deadline := time.Now().Add(30 * time.Second); ; time.Sleep(20 * time.Millisecond) {
		if left, _ := os.ReadDir(temporary); len(left) == 0 {
			break
		} else if time.Now().After(deadline) {
			t.Fatalf("%v is left", left)
		}
	}
	if connection, err := net.Dial("tcp", address.Host); err == nil {
		connection.Close()
		t.Error("the engine still listens")
	}
}
