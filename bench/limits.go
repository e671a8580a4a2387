package main

import (
	"fmt"
	"math"
	"time"

	"github.com/crx-radio/crx/internal/dsp"
	"github.com/crx-radio/crx/internal/units"
)

// quickest is the least seconds that some work takes, in many tries.
func quickest(work func()) float64 {
	least := math.Inf(1)
	for range 50 {
		start := time.Now()
		work()
		least = min(least, time.Since(start).Seconds())
	}
	return least
}

// product is kept, so that the compiler cannot drop the chain that makes it.
var product uint64 = 3

// limits measures what the machine could do at best, to set the workloads against.
func limits() string {
	// A whole-number multiplication takes three cycles on x86-64, and each waits for the last.
	const chain = 1 << 20
	hertz := 3 * chain / quickest(func() {
		x := product
		for range chain {
			x *= x
		}
		product = x
	})
	// As fm-wideband's input: a signal larger than the second-level cache, into its buffer.
	signal, buffer := make([]byte, 3*400<<10), make([]byte, 400<<10)
	for i := range signal {
		signal[i] = 1
	}
	copying := float64(len(signal)) / quickest(func() {
		for rest := signal; len(rest) > 0; {
			rest = rest[dsp.Copy(buffer, rest):]
		}
	})
	return fmt.Sprintf("A core runs at %s, and copies %s into a buffer of 400 KiB.\n", units.SI(hertz, "Hz"), units.SI(copying, "B/s"))
}
