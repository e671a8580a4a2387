package main

import (
	"context"
	"encoding/json"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/crx-radio/crx/cmd/crx/cli"
)

// asCRX makes this test's own program be crx.
const asCRX = "RUN_AS_CRX"

func TestMain(m *testing.M) {
	if os.Getenv(asCRX) != "" {
		os.Exit(cli.Main())
	}
	os.Exit(m.Run())
}

// serve starts a link, and returns its address.
func serve(t *testing.T) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), os.Args[0],
		"serve", "dbpsk-link", "--unpaced", "--scale", "1", "--listen", "127.0.0.1:0", "--json")
	cmd.Env = append(os.Environ(), asCRX+"=1")
	cmd.Stderr = os.Stderr
	output, err := cmd.StdoutPipe()
	if err != nil {
		t.Fatal(err)
	}
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = cmd.Wait() }) // the end of the test has killed it
	var serving struct{ URL string }
	if err := json.NewDecoder(output).Decode(&serving); err != nil {
		t.Fatal(err)
	}
	return strings.TrimSuffix(serving.URL, "/")
}

func TestEngineAdaptsToNoise(t *testing.T) {
	const goal = 0.02
	ctx, cancel := context.WithTimeout(t.Context(), 30*time.Second)
	defer cancel()
	url := serve(t)

	var windows, windowsHeld int
	var worstLoss, settledGain float64
	_ = hold(ctx, url, goal, func(loss, gain float64) {
		windows++
		if windows == 2 && set(ctx, url, "noise.gain", 4) != nil {
			t.Error("the noise cannot be set")
		}
		worstLoss = max(worstLoss, loss)
		if loss > goal || worstLoss < 0.5 {
			windowsHeld = 0
			return
		}
		windowsHeld++
		if windowsHeld == 4 {
			settledGain = gain
			cancel()
		}
	})
	if settledGain < 2 || settledGain > 8 {
		t.Errorf("the loss rose to %v, and the gain settled at %v", worstLoss, settledGain)
	}
}
