// Package channel holds the blocks that model what the air does to a signal.
package channel
