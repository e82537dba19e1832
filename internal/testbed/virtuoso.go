package testbed

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
)

// VirtuosoRowCap is the most rows that Virtuoso returns, as at DBpedia.
const VirtuosoRowCap = 10000

const virtuosoConfig = `[Database]
DatabaseFile = virtuoso.db
TransactionFile = virtuoso.trx
ErrorLogFile = virtuoso.log
LockFile = virtuoso.lck
xa_persistent_file = virtuoso.pxa
TempStorage = TempDatabase

[TempDatabase]
DatabaseFile = temp.db
TransactionFile = temp.trx

[Parameters]
ServerPort = 127.0.0.1:%d
DisableUnixSocket = 1
DirsAllowed = .
CaseMode = 2
CheckpointInterval = 0
NumberOfBuffers = 40000
MaxDirtyBuffers = 30000
MaxQueryMem = 512M

[HTTPServer]
ServerPort = 127.0.0.1:%d
ServerRoot = .
ServerThreads = 10
MaxClientConnections = 10
MaxKeepAlives = 10
KeepAliveTimeout = 10
EnabledGzipContent = 1

[SPARQL]
ResultSetMaxRows = %d
MaxQueryExecutionTime = 120
`

// virtuoso has one store, so a dataset is a graph that its URL makes the default.
type virtuoso struct {
	*process
	sqlPort int
	graphs  atomic.Int64
	loading sync.Mutex // loads that run at once can deadlock
}

func startVirtuoso(ctx context.Context) (backend, error) {
	const what = "Virtuoso 7 (on Debian: apt install virtuoso-opensource-7-bin)"
	err := cmp.Or(require("virtuoso-t", what), require("isql-vt", what))
	if err != nil {
		return nil, err
	}
	v := new(virtuoso)
	v.process, err = launch(ctx, "/sparql", func(folder string, port int) (_ []string, err error) {
		if v.sqlPort, err = freePort(); err != nil {
			return nil, err
		}
		config := fmt.Appendf(nil, virtuosoConfig, v.sqlPort, port, VirtuosoRowCap)
		err = os.WriteFile(filepath.Join(folder, "virtuoso.ini"), config, 0o644)
		return []string{"virtuoso-t", "+foreground", "+configfile", "virtuoso.ini"}, err
	})
	if err != nil {
		return nil, err
	}
	if err := v.sql(ctx, `GRANT SPARQL_UPDATE TO "SPARQL"`); err != nil {
		v.stop()
		return nil, err
	}
	return v, nil
}

func (v *virtuoso) create(context.Context) (*Dataset, error) {
	own := fmt.Sprintf("urn:testbed:%d", v.graphs.Add(1))
	bare := v.url + "/sparql"
	address := bare + "?default-graph-uri=" + url.QueryEscape(own)
	d := &Dataset{URL: address, BareURL: bare, updateURL: address}
	graphs := []string{own}
	d.load = func(ctx context.Context, graph string, triples io.Reader) error {
		v.loading.Lock()
		defer v.loading.Unlock()
		if graph != "" {
			graphs = append(graphs, graph)
		}
		return v.load(ctx, cmp.Or(graph, own), triples)
	}
	d.release = func() {
		v.loading.Lock()
		defer v.loading.Unlock()
		for _, graph := range graphs {
			_ = v.sql(context.Background(), "log_enable(2); SPARQL CLEAR GRAPH <"+graph+">") // the server may be gone
		}
	}
	return d, nil
}

func (v *virtuoso) load(ctx context.Context, graph string, triples io.Reader) error {
	f, err := os.CreateTemp(v.folder, "*.nt")
	if err != nil {
		return err
	}
	defer os.Remove(f.Name())
	_, err = io.Copy(f, triples)
	if err := errors.Join(err, f.Close()); err != nil {
		return err
	}
	// Flag 32 admits odd IRIs; none that skips a bad triple in silence is set.
	return v.sql(ctx, fmt.Sprintf("log_enable(2); DB.DBA.TTLP(file_to_string_output('./%s'), '', '%s', 32)",
		filepath.Base(f.Name()), strings.ReplaceAll(graph, "'", "''")))
}

// sql runs statements as the administrator that a new database comes with.
func (v *virtuoso) sql(ctx context.Context, statements string) error {
	address := fmt.Sprintf("127.0.0.1:%d", v.sqlPort)
	output, err := exec.CommandContext(ctx, "isql-vt", address, "dba", "dba", "EXEC="+statements+";").CombinedOutput()
	if err != nil || bytes.Contains(output, []byte("*** Error")) {
		return errors.Join(err, fmt.Errorf("%s: %s", statements, output))
	}
	return nil
}
