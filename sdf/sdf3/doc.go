// Package sdf3 reads and writes synchronous and cyclo-static graphs in the XML
// format of the SDF3 tools.
package sdf3
