// Package digital holds the blocks of digital modems: coding, mapping, shaping and synchronisation.
package digital
