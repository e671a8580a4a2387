package main

import (
	"fmt"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/crx-radio/crx/cmd/crx/cli"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){
		"crx": main,
		// status runs crx and prints its exit status, which scripts cannot otherwise see.
		"status": func() { fmt.Println("status", cli.Main()) },
	})
}

func TestScripts(t *testing.T) { testscript.Run(t, testscript.Params{Dir: "testdata"}) }
