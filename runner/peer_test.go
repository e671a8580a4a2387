package runner

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/crx-radio/crx/internal/testenv"
)

// A peer is GNU Radio at the far end of a link.
type peer struct {
	*testing.T
	python, script, dir string
}

func newPeer(t *testing.T) peer {
	return peer{t, testenv.GNURadio(t), testenv.Shared(t, "peers/gnuradio_peer.py"), t.TempDir()}
}

func (p peer) convert(command string, data []byte, flags ...string) []byte {
	p.Helper()
	in, out := filepath.Join(p.dir, "in"), filepath.Join(p.dir, "out")
	if err := os.WriteFile(in, data, 0o600); err != nil {
		p.Fatal(err)
	}
	if log, err := exec.Command(p.python, append([]string{p.script, command, in, out}, flags...)...).CombinedOutput(); err != nil {
		p.Fatalf("%v\n%s", err, log)
	}
	result, err := os.ReadFile(out)
	if err != nil {
		p.Fatal(err)
	}
	return result
}

func TestGNURadioDecodesEveryPacket(t *testing.T) {
	p := newPeer(t)
	for _, n := range []int{1, 100_001} {
		var air bytes.Buffer
		payload := randomBytes(n)
		unpaced(t, mustPlan(t, load(t, "dbpsk-tx"), Knobs{}), Streams{In: bytes.NewReader(payload), RFOut: &air})
		if got := p.convert("demodulate", air.Bytes()); !bytes.Equal(got, payload) {
			t.Errorf("GNU Radio decoded %d of %d bytes", len(got), n)
		}
	}
}

func TestReceiverMatchesGNURadio(t *testing.T) {
	const packets = 300
	p, payload, rx := newPeer(t), randomBytes(packets*256), mustPlan(t, load(t, "dbpsk-rx"), Knobs{})
	for i, c := range [][4]float64{{8, 0, 0, 1}, {8, 10e3, 100, 0.02}, {9, -10e3, -100, 5}, {10, 4e3, -60, 0.3}, {12, -10e3, 100, 0.02}, {14, 10e3, -100, 5}} {
		flags := fmt.Sprintf("--ebn0=%v --offset=%v --ppm=%v --gain=%v --seed=%d", c[0], c[1], c[2], c[3], i+1)
		air := p.convert("modulate", payload, strings.Fields(flags)...)
		theirs := packets - len(p.convert("demodulate", air))/256
		ours := packets - int(*unpaced(t, rx, Streams{RFIn: bytes.NewReader(air)}).PacketsGood)
		if t.Logf("%s: crx lost %d of %d, GNU Radio %d", flags, ours, packets, theirs); float64(ours) > 1.3*float64(theirs)+0.01*packets {
			t.Error("that is too many")
		}
	}
}
