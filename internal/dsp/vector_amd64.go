//go:build !purego

package dsp

import "golang.org/x/sys/cpu"

var vector = cpu.X86.HasAVX2 && cpu.X86.HasFMA

// quickStrings holds from Zen 5 and Alder Lake on. Earlier Zens have the string move, but it can crawl.
var quickStrings = cpu.X86.HasERMS && cpu.X86.HasAVXVNNI
