// Package wifi holds the blocks of 802.11a/g. They put a payload in MAC frames, and leave
// the modulation to package phy.
package wifi
