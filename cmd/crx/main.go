// Command crx checks, runs and explores software radios.
package main

import (
	"os"

	"github.com/crx-radio/crx/cmd/crx/cli"
)

func main() { os.Exit(cli.Main()) }
