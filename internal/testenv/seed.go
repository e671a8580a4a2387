package testenv

import (
	"flag"
	"fmt"
	"log"
	"math/rand/v2"
	"os"
	"strconv"
	"sync"
	"testing"
)

const (
	// ciSeed makes every run in CI try the same cases.
	ciSeed = 1
	// checks is how many cases each property is tried on.
	checks = 300
)

// Seed returns the seed of this run's property tests: the one in CRX_SEED, or a
// fixed one in CI, or else a fresh one. The first call prints it.
var Seed = sync.OnceValue(func() uint64 {
	seed := chooseSeed()
	fmt.Printf("property tests use CRX_SEED=%d\n", seed)
	return seed
})

func chooseSeed() uint64 {
	if text := os.Getenv("CRX_SEED"); text != "" {
		seed, err := strconv.ParseUint(text, 10, 64)
		if err != nil || seed == 0 {
			log.Fatalf("CRX_SEED is %q; it must be a whole number above 0", text)
		}
		return seed
	}
	if inCI() {
		return ciSeed
	}
	return 1 + rand.Uint64N(1e9) // rapid takes 0 to mean that there is no seed
}

// Random returns a generator of random cases that follows Seed.
func Random() *rand.Rand { return rand.New(rand.NewPCG(Seed(), 0)) }

// Main runs a package's tests, with Seed for those that use rapid. The flags
// -rapid.seed and -rapid.checks still win.
func Main(m *testing.M) {
	if flag.Lookup("rapid.seed") != nil {
		setFlag("rapid.seed", fmt.Sprint(Seed()))
		setFlag("rapid.checks", fmt.Sprint(checks))
		setFlag("rapid.nofailfile", "true")
	}
	os.Exit(m.Run())
}

func setFlag(name, value string) {
	if err := flag.Set(name, value); err != nil {
		log.Fatal(err)
	}
}
