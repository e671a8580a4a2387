// Package radios holds crx's catalogue of blocks, and the built-in radios written with them.
//
// Importing it registers crx's own blocks. They are written against package block, by
// which a Go program can add blocks of its own. The types here are that package's.
package radios
