// Package analogue holds the oscillator, and the blocks of analogue modems.
package analogue
