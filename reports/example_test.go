package reports_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"time"

	"github.com/crx-radio/crx/reports"
	"github.com/crx-radio/crx/runner"
	"github.com/crx-radio/crx/transform"
)

// This sweeps a radio at two scales, and draws the results.
func Example() {
	ctx := context.Background()
	dir, err := os.MkdirTemp("", "sweep")
	must(err)
	defer func() { must(os.RemoveAll(dir)) }()

	spec, err := transform.Load("dbpsk-tx", transform.Options{})
	must(err)
	radio, err := spec.Checked(ctx)
	must(err)
	sweep := runner.Sweep{
		Dir:        dir,
		Scales:     []int{1, 2},
		NoBaseline: true,
		Repeats:    1,
		Duration:   10 * time.Millisecond,
	}
	must(sweep.Run(ctx, radio))

	report, err := reports.Load(dir)
	must(err)
	must(report.Write(dir))
	_, err = os.Stat(filepath.Join(dir, "report.html"))
	fmt.Println(report.Failures(), err)
	// Output: 0 <nil>
}

func must(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
