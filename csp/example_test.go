package csp_test

import (
	"context"
	"fmt"
	"log"

	"github.com/crx-radio/crx/csp"
	"github.com/crx-radio/crx/csp/cspm"
)

// Two processes agree on their first event, and then each waits for the other.
func ExampleCheck() {
	script, err := cspm.Read("pair.csp", []byte(`
channel start, left, right
MAIN = (start -> left -> right -> SKIP) [| {start, left, right} |] (start -> right -> left -> SKIP)`), cspm.Options{})
	if err != nil {
		log.Fatal(err)
	}
	network, err := script.Network("MAIN")
	if err != nil {
		log.Fatal(err)
	}
	verdict, err := csp.Check(context.Background(), network, csp.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(verdict.Outcome == csp.Deadlocks, verdict.Trace[0].Event, verdict.Blocked[0].Channel, verdict.Blocked[1].Channel)
	// Output: true start left right
}
