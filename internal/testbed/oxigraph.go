package testbed

import (
	"context"
	"fmt"
	"path/filepath"
	"sync"
)

const oxigraphVersion = "0.5.13"

// oxigraph runs a process for each dataset: a process holds only one, and
// starts in milliseconds.
type oxigraph struct {
	program string
	onDisk  bool

	mu        sync.Mutex
	processes []*process
}

func startOxigraph(ctx context.Context) (backend, error) { return newOxigraph(ctx, false) }

func startOxigraphOnDisk(ctx context.Context) (backend, error) { return newOxigraph(ctx, true) }

func newOxigraph(ctx context.Context, onDisk bool) (backend, error) {
	folder, err := install(ctx, "oxigraph-"+oxigraphVersion, func(folder string) error {
		if err := require("python3", "Python 3 with venv (on Debian: apt install python3-venv)"); err != nil {
			return err
		}
		if err := run(ctx, folder, "python3", "-m", "venv", "."); err != nil {
			return err
		}
		return run(ctx, folder, filepath.Join(folder, "bin", "pip"), "install", "--quiet", "oxigraph=="+oxigraphVersion)
	})
	if err != nil {
		return nil, err
	}
	return &oxigraph{program: filepath.Join(folder, "bin", "oxigraph"), onDisk: onDisk}, nil
}

func (o *oxigraph) create(ctx context.Context) (*Dataset, error) {
	serve, store := []string{o.program, "serve"}, "/store?lenient=true&"
	if o.onDisk {
		serve, store = append(serve, "--location", "store"), store+"no_transaction&" // its bulk loader
	}
	p, err := launch(ctx, "/query", func(_ string, port int) ([]string, error) {
		return append(serve, "--bind", fmt.Sprintf("127.0.0.1:%d", port)), nil
	})
	if err != nil {
		return nil, err
	}
	o.mu.Lock()
	defer o.mu.Unlock()
	o.processes = append(o.processes, p)
	return &Dataset{
		URL: p.url + "/query", BareURL: p.url + "/query", updateURL: p.url + "/update",
		load: graphStore(p.url + store), release: p.stop,
	}, nil
}

func (o *oxigraph) stop() {
	o.mu.Lock()
	defer o.mu.Unlock()
	for _, p := range o.processes {
		p.stop()
	}
}
