package main

import (
	"context"
	"crypto/rand"
	"database/sql"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"runtime"
	"strconv"
	"syscall"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/stdlib"
)

// postgres is a throwaway cluster on loopback.
type postgres struct {
	*sql.DB
	bin, dir string
	owner    *syscall.Credential // nil unless we are root, which PostgreSQL refuses to run as
}

func startPostgres(ctx context.Context) (*postgres, error) {
	p := &postgres{}
	var err error
	if p.bin, err = findPostgres(); err != nil {
		return nil, err
	}
	if p.dir, err = os.MkdirTemp("", "spade-postgres-"); err != nil {
		return nil, err
	}
	if err := p.start(ctx); err != nil {
		p.stop()
		return nil, fmt.Errorf("starting PostgreSQL: %w", err)
	}
	return p, nil
}

func findPostgres() (string, error) {
	if initdb, err := exec.LookPath("initdb"); err == nil {
		return filepath.Dir(initdb), nil
	}
	if debian, _ := filepath.Glob("/usr/lib/postgresql/*/bin/initdb"); len(debian) > 0 {
		return filepath.Dir(debian[len(debian)-1]), nil
	}
	return "", errors.New("PostgreSQL's initdb is not on the PATH: install it (apt install postgresql)")
}

func (p *postgres) start(ctx context.Context) error {
	password, passwordFile := rand.Text(), filepath.Join(p.dir, "password")
	if err := os.WriteFile(passwordFile, []byte(password), 0o644); err != nil { // the folder is private
		return err
	}
	if err := p.leaveRoot(); err != nil {
		return err
	}
	port, err := freePort()
	if err != nil {
		return err
	}
	if err := p.tool(ctx, "initdb", "--no-sync", "--no-locale", "-U", "bench", "-A", "scram-sha-256", "--pwfile", passwordFile); err != nil {
		return err
	}
	settings := fmt.Sprintf("-c listen_addresses=127.0.0.1 -c port=%d -c unix_socket_directories= -c fsync=off -c autovacuum=off"+
		" -c shared_buffers=1GB -c work_mem=2GB -c jit=off -c max_parallel_workers_per_gather=%d", port, runtime.GOMAXPROCS(0)-1)
	if err := p.tool(ctx, "pg_ctl", "start", "--wait", "--log", "log", "-o", settings); err != nil {
		return err
	}
	p.DB, err = sql.Open("pgx", fmt.Sprintf("postgres://bench:%s@127.0.0.1:%d/postgres?sslmode=disable", password, port))
	return err
}

// leaveRoot hands the cluster to the user nobody if we are root.
func (p *postgres) leaveRoot() error {
	if os.Geteuid() != 0 {
		return nil
	}
	nobody, err := user.Lookup("nobody")
	if err != nil {
		return err
	}
	uid, errUID := strconv.Atoi(nobody.Uid)
	gid, errGID := strconv.Atoi(nobody.Gid)
	if err := errors.Join(errUID, errGID); err != nil {
		return err
	}
	p.owner = &syscall.Credential{Uid: uint32(uid), Gid: uint32(gid)}
	return os.Chown(p.dir, uid, gid)
}

func (p *postgres) tool(ctx context.Context, name string, args ...string) error {
	cmd := exec.CommandContext(ctx, filepath.Join(p.bin, name), append(args, "-D", "data")...)
	cmd.Dir, cmd.SysProcAttr = p.dir, &syscall.SysProcAttr{Credential: p.owner}
	if output, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("%s: %w: %s", name, err, output)
	}
	return nil
}

func (p *postgres) stop() {
	if p.DB != nil {
		p.Close()
	}
	_ = p.tool(context.Background(), "pg_ctl", "stop", "--mode", "immediate") // it may never have started
	os.RemoveAll(p.dir)
}

// load replaces the table of facts.
func (p *postgres) load(ctx context.Context, columns string, names []string, rows pgx.CopyFromSource) error {
	if err := execAll(ctx, p.DB, "DROP TABLE IF EXISTS facts", "CREATE UNLOGGED TABLE facts ("+columns+")"); err != nil {
		return err
	}
	conn, err := p.Conn(ctx)
	if err != nil {
		return err
	}
	defer conn.Close()
	err = conn.Raw(func(raw any) error {
		_, err := raw.(*stdlib.Conn).Conn().CopyFrom(ctx, pgx.Identifier{"facts"}, names, rows)
		return err
	})
	if err != nil {
		return err
	}
	return execAll(ctx, p.DB, "VACUUM ANALYZE facts")
}

func freePort() (int, error) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return 0, err
	}
	defer listener.Close()
	return listener.Addr().(*net.TCPAddr).Port, nil
}
