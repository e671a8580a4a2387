package gnuradio

import (
	"bufio"
	"cmp"
	"context"
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"syscall"
	"time"
)

//go:embed *.py
var scripts embed.FS

const (
	// overrunLimit is how long a request may take beyond its run, before the process is killed.
	overrunLimit = time.Minute
	// stopLimit is how long a flowgraph may take to stop, once it is interrupted.
	stopLimit = 5 * time.Second
)

// shared is one Python process that lasts as long as the program, as GNU Radio is slow to import.
var shared struct {
	sync.Mutex
	process *process
}

// ask serves a request. When ctx ends, a run stops and gives the meters so far.
func ask(ctx context.Context, r request) (*reply, error) {
	shared.Lock()
	defer shared.Unlock()
	if shared.process == nil {
		started, err := start()
		if err != nil {
			return nil, err
		}
		shared.process = started
	}
	p := shared.process
	p.log.take() // what an earlier request left

	answer, err := p.exchange(ctx, r)
	if err != nil {
		shared.process = nil
		p.kill()
		cause := cmp.Or(p.cmd.Wait(), err)
		return nil, cmp.Or(ctx.Err(), fmt.Errorf("GNU Radio crashed, or did not stop (%w)%s", cause, p.log.take()))
	}
	if answer.Error != "" {
		return nil, errors.New("GNU Radio: " + answer.Error + p.log.take())
	}
	return answer, nil
}

// A process is driver.py. It reads a line of JSON for each request, and writes one in reply.
type process struct {
	cmd      *exec.Cmd
	requests io.Writer
	replies  *bufio.Reader
	log      tail // of its standard error
}

func start() (*process, error) {
	dir, err := os.MkdirTemp("", "crx-gnuradio")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(dir) }() // Python has read them by the time that it answers
	if err := os.CopyFS(dir, scripts); err != nil {
		return nil, err
	}

	pythons := []string{"python3", "/usr/bin/python3"}
	if chosen := os.Getenv("CRX_PYTHON"); chosen != "" {
		pythons = []string{chosen}
	}
	for _, python := range pythons {
		if p, err := launch(python, filepath.Join(dir, "driver.py")); err == nil {
			return p, nil
		}
	}
	return nil, fmt.Errorf("GNU Radio was not found: %s cannot import it\n"+
		"  install it (apt install gnuradio), or set CRX_PYTHON to a Python that has it", strings.Join(pythons, " and "))
}

// launch runs the script, and waits for the line that says that it has imported GNU Radio.
func launch(python, script string) (*process, error) {
	// Replies have a pipe of their own, as a flowgraph may print anything.
	replies, childEnd, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	p := &process{cmd: exec.Command(python, "-B", script), replies: bufio.NewReader(replies)}
	p.cmd.ExtraFiles = []*os.File{childEnd}
	p.cmd.Stderr = &p.log
	p.cmd.WaitDelay = time.Second
	p.cmd.Env = append(os.Environ(),
		"GR_CONF_PERFCOUNTERS_ON=True",
		"GR_CONF_LOG_LOG_FILE=stdout", // where the script reads the scheduler's errors
		"GR_CONF_LOG_LOG_LEVEL=error",
		"PYTHONPATH="+absoluteEntries(os.Getenv("PYTHONPATH")),
	)
	// A group of its own keeps Ctrl-C from it, so that it can give the meters so far.
	p.cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}

	p.requests, err = p.cmd.StdinPipe()
	if err == nil {
		err = p.cmd.Start()
	}
	_ = childEnd.Close() // the child has its own copy
	if err != nil {
		return nil, errors.Join(err, replies.Close())
	}
	if _, err := p.replies.ReadString('\n'); err != nil {
		return nil, errors.Join(err, p.cmd.Wait(), replies.Close())
	}
	return p, nil
}

// absoluteEntries leaves out of a search path the entries that stand for the current folder, or lie within it.
func absoluteEntries(path string) string {
	entries := slices.DeleteFunc(filepath.SplitList(path), func(entry string) bool { return !filepath.IsAbs(entry) })
	return strings.Join(entries, string(filepath.ListSeparator))
}

func (p *process) kill() { _ = p.cmd.Process.Kill() } // it fails only if the process has gone

// exchange sends a request and reads the reply, within the limits of time.
func (p *process) exchange(ctx context.Context, r request) (*reply, error) {
	limit := time.AfterFunc(overrunLimit+time.Duration(r.Duration*float64(time.Second)), p.kill)
	defer limit.Stop()
	if r.Do == doRun && r.Duration == 0 {
		limit.Stop() // it runs until its input ends
	}
	stopWatching := context.AfterFunc(ctx, func() {
		_ = p.cmd.Process.Signal(syscall.SIGUSR1) // if it has gone, the read fails
		limit.Reset(stopLimit)
	})
	defer stopWatching()

	if err := json.NewEncoder(p.requests).Encode(r); err != nil {
		return nil, err
	}
	line, err := p.replies.ReadBytes('\n')
	if err != nil {
		return nil, err
	}
	answer := new(reply)
	return answer, json.Unmarshal(line, answer)
}
