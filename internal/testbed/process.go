package testbed

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"
)

// supervisor runs an engine until the engine ends or standard input closes,
// which happens even if this program is killed. Then it deletes the folder.
const supervisor = `
trap '' INT TERM HUP PIPE
folder=$1; shift
exec 3<&0
"$@" </dev/null 3<&- & engine=$!
(read line <&3; kill -9 $engine) & watcher=$!
wait $engine
kill -9 $watcher 2>/dev/null
cd / && rm -rf "$folder"
`

const startTimeout = 3 * time.Minute

// A process is an engine with a temporary folder of its own.
type process struct {
	folder   string
	url      string // without a path
	lifeline io.Closer
	done     chan struct{}
}

// A command prepares folder and returns the arguments that serve HTTP on port.
type command func(folder string, port int) ([]string, error)

var errExited = errors.New("the engine exited")

// launch starts an engine and waits until it answers a query at queryPath.
func launch(ctx context.Context, queryPath string, prepare command) (p *process, err error) {
	// Another program may take the port before the engine binds it.
	for range 3 {
		if p, err = launchOnce(ctx, queryPath, prepare); !errors.Is(err, errExited) {
			break
		}
	}
	return p, err
}

func launchOnce(ctx context.Context, queryPath string, prepare command) (*process, error) {
	port, err := freePort()
	if err != nil {
		return nil, err
	}
	folder, err := os.MkdirTemp("", "spade-engine-")
	if err != nil {
		return nil, err
	}
	p := &process{folder: folder, url: fmt.Sprintf("http://127.0.0.1:%d", port), done: make(chan struct{})}
	log, err := p.start(port, prepare)
	if err != nil {
		return nil, errors.Join(err, os.RemoveAll(folder))
	}
	defer log.Close()
	if err := p.await(ctx, queryPath); err != nil {
		p.stop()
		output, _ := io.ReadAll(io.NewSectionReader(log, 0, 4000))
		return nil, fmt.Errorf("%w; its output:\n%s", err, output)
	}
	return p, nil
}

func (p *process) start(port int, prepare command) (*os.File, error) {
	arguments, err := prepare(p.folder, port)
	if err != nil {
		return nil, err
	}
	log, err := os.Create(filepath.Join(p.folder, "output.log"))
	if err != nil {
		return nil, err
	}
	cmd := exec.Command("sh", append([]string{"-c", supervisor, "supervisor", p.folder}, arguments...)...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = p.folder, log, log
	if p.lifeline, err = cmd.StdinPipe(); err == nil {
		err = cmd.Start()
	}
	if err != nil {
		return nil, errors.Join(err, log.Close())
	}
	go func() {
		_ = cmd.Wait() // await and stop care only that it ended
		close(p.done)
	}()
	return log, nil
}

func (p *process) await(ctx context.Context, queryPath string) error {
	ctx, cancel := context.WithTimeout(ctx, startTimeout)
	defer cancel()
	for pause := 10 * time.Millisecond; ; pause = min(2*pause, 200*time.Millisecond) {
		select {
		case <-p.done:
			return errExited
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(pause):
		}
		if post(ctx, p.url+queryPath, "application/x-www-form-urlencoded", strings.NewReader("query=ASK%7B%7D")) == nil {
			return nil
		}
	}
}

func (p *process) stop() {
	p.lifeline.Close()
	<-p.done
}

func freePort() (int, error) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return 0, err
	}
	defer listener.Close()
	return listener.Addr().(*net.TCPAddr).Port, nil
}
