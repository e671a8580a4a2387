// Package frontend opens what --in, --out, --rf-in and --rf-out name: files, pipes, connections,
// interfaces and devices. To the rest of the runner each is a reader or a writer of raw items.
package frontend
