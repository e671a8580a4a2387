// Package arithmetic holds the blocks that add and multiply streams, item by item.
package arithmetic
