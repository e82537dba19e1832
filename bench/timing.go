package main

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"syscall"
	"time"
)

// fastest returns the shortest time of five runs, or of as many as fill two seconds.
// It starts no run after ten seconds have gone, since a long one is steady enough.
func fastest(f func() error) (time.Duration, error) {
	var best, total time.Duration
	for run := 0; (run < 5 || total < 2*time.Second) && total < 10*time.Second; run++ {
		took, err := timed(f)
		if err != nil {
			return 0, err
		}
		if total += took; run == 0 || took < best {
			best = took
		}
	}
	return best, nil
}

func timed(f func() error) (time.Duration, error) {
	start := time.Now()
	err := f()
	return time.Since(start), err
}

// jobVariable tells this program that it was started by isolated.
const jobVariable = "SPADE_BENCH_JOB"

// A job is work whose peak memory matters, so that it needs a process of its own.
type job struct {
	Cube     *shape
	Crawl    *source
	Analysis *wholeAnalysis
}

// A cost is what a job took.
type cost struct {
	Time    time.Duration
	Columns int // bytes of input
	Peak    int // the most bytes resident at once, above what the process held at its start

	Requests, Triples int // of a crawl
}

// isolated runs a job in a new process.
func isolated(ctx context.Context, j job) (cost, error) {
	self, err := os.Executable()
	if err != nil {
		return cost{}, err
	}
	spec, err := json.Marshal(j)
	if err != nil {
		return cost{}, err
	}
	cmd := exec.CommandContext(ctx, self)
	cmd.Env, cmd.Stderr = append(os.Environ(), jobVariable+"="+string(spec)), os.Stderr
	reply, err := cmd.Output()
	if err != nil {
		return cost{}, fmt.Errorf("job %s: %w", spec, err)
	}
	var c cost
	err = json.Unmarshal(reply, &c)
	return c, err
}

func runJob(ctx context.Context, spec string, out io.Writer) error {
	var j job
	if err := json.Unmarshal([]byte(spec), &j); err != nil {
		return err
	}
	var work interface {
		cost(context.Context) (cost, error)
	} = j.Cube
	switch {
	case j.Crawl != nil:
		work = j.Crawl
	case j.Analysis != nil:
		work = j.Analysis
	}
	c, err := work.cost(ctx)
	if err != nil {
		return err
	}
	return json.NewEncoder(out).Encode(c)
}

func peakMemory() (int, error) {
	if runtime.GOOS != "linux" {
		var usage syscall.Rusage
		err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage)
		return int(usage.Maxrss), err
	}
	// Linux's getrusage would count the parent's memory from before the exec.
	status, err := os.ReadFile("/proc/self/status")
	if err != nil {
		return 0, err
	}
	_, line, _ := strings.Cut(string(status), "VmHWM:")
	var kibibytes int
	_, err = fmt.Sscan(line, &kibibytes)
	return kibibytes * 1024, err
}
