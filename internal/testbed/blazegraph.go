package testbed

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"sync/atomic"
)

const blazegraphVersion = "2.1.4"

// Maven has Blazegraph's servlets but not its packaged server, so we mount
// them in the Jetty that they come with.
const blazegraphJetty = `<Configure id="server" class="org.eclipse.jetty.server.Server">
<Call name="addConnector"><Arg><New class="org.eclipse.jetty.server.ServerConnector">
	<Arg><Ref refid="server"/></Arg><Set name="host">127.0.0.1</Set><Set name="port">%d</Set>
</New></Arg></Call>
<Set name="handler"><New class="org.eclipse.jetty.servlet.ServletContextHandler">
	<Set name="contextPath">/</Set>
	<Set name="maxFormContentSize">%d</Set>
	<Call name="setInitParameter"><Arg>propertyFile</Arg><Arg>store.properties</Arg></Call>
	<Call name="setInitParameter"><Arg>namespace</Arg><Arg>kb</Arg></Call>
	<Call name="setInitParameter"><Arg>create</Arg><Arg>true</Arg></Call>
	<Call name="addEventListener"><Arg><New class="com.bigdata.rdf.sail.webapp.BigdataRDFServletContextListener"/></Arg></Call>
	<Call name="addServlet"><Arg>com.bigdata.rdf.sail.webapp.RESTServlet</Arg><Arg>/sparql</Arg></Call>
	<Call name="addServlet"><Arg>com.bigdata.rdf.sail.webapp.MultiTenancyServlet</Arg><Arg>/namespace/*</Arg></Call>
</New></Set>
</Configure>`

const blazegraphStore = `com.bigdata.journal.AbstractJournal.bufferMode=MemStore
com.bigdata.rdf.store.AbstractTripleStore.quads=true
com.bigdata.rdf.store.AbstractTripleStore.textIndex=false
com.bigdata.rdf.store.AbstractTripleStore.axiomsClass=com.bigdata.rdf.axioms.NoAxioms
com.bigdata.rdf.sail.truthMaintenance=false
`

// blazegraph has a namespace for each dataset. Its default graph is the union
// of the namespace's graphs.
type blazegraph struct {
	*process
	namespaces atomic.Int64
}

func startBlazegraph(ctx context.Context) (backend, error) {
	p, err := launchBlazegraph(ctx, blazegraphStore, 1_000_000)
	if err != nil {
		return nil, err
	}
	return &blazegraph{process: p}, nil
}

func launchBlazegraph(ctx context.Context, properties string, largestForm int) (*process, error) {
	if err := requireJava(); err != nil {
		return nil, err
	}
	classPath, err := installJars(ctx, "blazegraph-"+blazegraphVersion, "com.blazegraph:bigdata-core:"+blazegraphVersion)
	if err != nil {
		return nil, err
	}
	return launch(ctx, "/sparql", func(folder string, port int) ([]string, error) {
		return java(classPath, "org.eclipse.jetty.xml.XmlConfiguration", "jetty.xml"), errors.Join(
			os.WriteFile(filepath.Join(folder, "jetty.xml"), fmt.Appendf(nil, blazegraphJetty, port, largestForm), 0o644),
			os.WriteFile(filepath.Join(folder, "store.properties"), []byte(properties), 0o644))
	})
}

func (b *blazegraph) create(ctx context.Context) (*Dataset, error) {
	name := fmt.Sprintf("d%d", b.namespaces.Add(1))
	properties := blazegraphStore + "com.bigdata.rdf.sail.namespace=" + name
	if err := post(ctx, b.url+"/namespace", "text/plain", strings.NewReader(properties)); err != nil {
		return nil, err
	}
	namespace := b.url + "/namespace/" + name
	address := namespace + "/sparql"
	return &Dataset{
		URL: address, BareURL: address, updateURL: address,
		load: func(ctx context.Context, graph string, triples io.Reader) error {
			target := address
			if graph != "" {
				target += "?context-uri=" + url.QueryEscape(graph)
			}
			text, err := io.ReadAll(triples)
			if err != nil {
				return err
			}
			// Its N-Triples reader takes only ASCII; N-Triples is also Turtle.
			return post(ctx, target, "application/x-turtle", bytes.NewReader(expandLongEscapes(text)))
		},
		release: func() {
			_ = call(context.Background(), http.MethodDelete, namespace, "text/plain", nil) // the server may be gone
		},
	}, nil
}

var longEscape = regexp.MustCompile(`\\\\|\\U[[:xdigit:]]{8}`)

// expandLongEscapes writes out what Blazegraph would cut to 16 bits.
func expandLongEscapes(text []byte) []byte {
	return longEscape.ReplaceAllFunc(text, func(escape []byte) []byte {
		if code, err := strconv.ParseInt(string(escape[2:]), 16, 32); err == nil && code > 0xFFFF {
			return []byte(string(rune(code)))
		}
		return escape
	})
}
