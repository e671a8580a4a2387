package main

import (
	"os"
	"os/exec"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/crx-radio/crx/runner"
	"github.com/crx-radio/crx/transform"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"crx": main}) }

func TestCommands(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: "testdata",
		Setup: func(env *testscript.Env) error {
			spec, err := os.ReadFile("beacon.occ")
			if err != nil {
				return err
			}
			return os.WriteFile(env.WorkDir+"/beacon.occ", spec, 0o600)
		},
		// The only condition is gnuradio. In CI it is taken to hold, so that its absence fails.
		Condition: func(string) (bool, error) {
			_, err := exec.LookPath("grcc")
			return err == nil || os.Getenv("CI") == "true", nil
		},
	})
}

// nextWindow returns the meters of a window that opens after the call.
func nextWindow(t *testing.T, live *runner.Live) *runner.Meters {
	t.Helper()
	for first := live.Status().Windows; live.Status().Windows < first+2; time.Sleep(10 * time.Millisecond) {
		if status := live.Status(); status.Ended {
			t.Fatal("the radio has ended:", status.Err)
		}
	}
	return live.Status().Meters
}

func TestToleranceTurnsWhileItRuns(t *testing.T) {
	spec, err := transform.Load("beacon.occ", transform.Options{Set: map[string]string{"noise": "0.6"}})
	if err != nil {
		t.Fatal(err)
	}
	radio, err := spec.Checked(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	plan, err := runner.NewPlan(radio, runner.Knobs{Scale: 8})
	if err != nil {
		t.Fatal(err)
	}
	live, err := plan.Start(t.Context(), runner.Options{Unpaced: true})
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = live.Close() }()

	const strangers = "beacon.decode.strangers"
	if before := nextWindow(t, live).BlockMeters[strangers]; before.Value == 0 {
		t.Error("the noise spoils no call sign")
	}
	if change, err := live.Set(t.Context(), "tolerance", "40"); err != nil || change.Restarted {
		t.Fatalf("got %+v, %v", change, err)
	}
	if after, measured := nextWindow(t, live).BlockMeters[strangers]; !measured || after.Value != 0 {
		t.Errorf("with every call sign tolerated, there are %v strangers in a window", after.Value)
	}
}
