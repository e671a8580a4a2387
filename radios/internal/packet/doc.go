// Package packet holds the blocks that frame a stream of bytes in packets, and find them again.
package packet
