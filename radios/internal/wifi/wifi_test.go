package wifi

import (
	"bytes"
	"strings"
	"testing"

	"github.com/crx-radio/crx/radios/block/blocktest"
	"github.com/crx-radio/crx/radios/internal/signaltest"
)

func TestPayloadCrossesAtEveryRate(t *testing.T) {
	payload := signaltest.Bytes(40*100 + 7)
	for mbps := range strings.FieldsSeq("6 9 12 18 24 36 48 54") {
		args := blocktest.Args{"mbps": mbps, "payload": "100"}
		air := signaltest.Through(t, "wifi.encode", args, payload)
		if got := signaltest.Through(t, "wifi.decode", args, air); !bytes.Equal(got, payload) {
			t.Errorf("%s Mb/s: got %d bytes of %d", mbps, len(got), len(payload))
		}
		signaltest.Check(t, "wifi.decode", args, air)
	}
}
