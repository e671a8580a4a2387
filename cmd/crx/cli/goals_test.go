package cli

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"github.com/crx-radio/crx/internal/results"
)

// limitsFor returns the goals that some flags give. Beside crx's own meters, a block publishes one in decibels.
func limitsFor(args ...string) (map[string]float64, error) {
	var goals goalFlags
	cmd := &cobra.Command{}
	goals.register(cmd)
	if err := cmd.ParseFlags(args); err != nil {
		return nil, explainFlag(cmd, err)
	}
	published := results.Meter{Key: "probe.snr", Unit: "dB"}
	return goals.limits(append(slices.Clone(results.AllMeters), published))
}

func TestGoalLimits(t *testing.T) {
	for args, want := range map[string]map[string]float64{
		"--max-memory 4096":          {"memory_bytes": 4096},
		"--max-memory 1MiB":          {"memory_bytes": 1 << 20},
		"--max-latency 25ms":         {"latency_p99_seconds": 0.025},
		"--max-reconfiguration 2s":   {"reconfiguration_seconds": 2},
		"--min-throughput 5M":        {"samples_per_second": 5e6},
		"--min-throughput 5MS/s":     {"samples_per_second": 5e6},
		"--min-throughput 640ksps":   {"samples_per_second": 640e3},
		"--max-miss 0":               {"miss_probability": 0},
		"--max-loss 1%":              {"packet_loss": 0.01},
		"--max-miss-probability 0.5": {"miss_probability": 0.5},
		"--max-packet-loss 50%":      {"packet_loss": 0.5},

		"--goal memory_bytes=64KiB":            {"memory_bytes": 64 << 10},
		"--goal latency_p50_seconds=10ms":      {"latency_p50_seconds": 0.01},
		"--goal latency_p50_seconds=0.5":       {"latency_p50_seconds": 0.5},
		"--goal payload_bits_per_second=2Mb/s": {"payload_bits_per_second": 2e6},
		"--goal cpu_use=150%":                  {"cpu_use": 1.5},
		"--goal bit_error_rate=1e-5":           {"bit_error_rate": 1e-5},
		"--goal probe.snr=-3dB":                {"probe.snr": -3},
		"--goal left.to.the.tuner=1":           {"left.to.the.tuner": 1},

		"--goal underruns=0 --max-loss 0":     {"underruns": 0, "packet_loss": 0},
		"--goal packet_loss=0.5 --max-loss 0": {"packet_loss": 0.5},
	} {
		got, err := limitsFor(strings.Fields(args)...)
		if err != nil || !maps.Equal(got, want) {
			t.Errorf("%s: got %v, %v; want %v", args, got, err, want)
		}
	}
}

func TestBadGoals(t *testing.T) {
	for args, want := range map[string]string{
		"--max-memory 0":          "write a size",
		"--max-memory lots":       `--max-memory cannot be "lots"`,
		"--max-latency 10":        "write a time with its unit",
		"--max-latency -1ms":      "write a time with its unit",
		"--min-throughput 0":      "write a rate",
		"--max-loss 101%":         "write a share",
		"--max-miss -0.1":         "write a share",
		"--goal cpu_use":          "--goal cpu_use has no limit",
		"--goal cpu_use=10ms":     "has no limit",
		"--goal cpu_use=NaN":      "has no limit",
		"--goal memory_bytes=1%":  "has no limit",
		"--goal memory_byte=1MiB": "did you mean memory_bytes",
	} {
		_, err := limitsFor(strings.Fields(args)...)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want an error with %q", args, err, want)
		}
	}
}

func TestEveryShorthandHasAFlag(t *testing.T) {
	flags := newTuneCommand().Flags()
	for _, shorthand := range results.Shorthands {
		if flags.Lookup(shorthand.Flag) == nil {
			t.Errorf("tune has no --%s", shorthand.Flag)
		}
	}
}
