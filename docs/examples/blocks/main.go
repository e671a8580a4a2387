// Command blocks is crx with three more blocks: a packet codec and an element-wise offset. It is
// a module of its own, and uses only crx's public packages.
//
//	go run . list blocks beacon.encode beacon.decode offset
//	go run . sweep beacon.occ --dir out
package main

import (
	"os"

	"github.com/crx-radio/crx/cmd/crx/cli"
)

func main() { os.Exit(cli.Main()) }
