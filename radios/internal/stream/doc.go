// Package stream holds the blocks that route, delay, pace and regroup items, without changing them.
package stream
