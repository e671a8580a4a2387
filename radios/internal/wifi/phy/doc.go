// Package phy is the OFDM physical layer of 802.11a/g, at 20 MS/s. Clause
// numbers in its comments are those of IEEE 802.11a-1999.
//
// A frame is what the standard calls a PSDU: the MAC's bytes, of which the last
// four are its frame check sequence (FCS). On the air it has four fields:
//
//	short training  160 samples      for detection, and a coarse frequency offset
//	long training   160 samples      for timing, a fine offset and the channel
//	SIGNAL          one symbol       the rate and the length, sent at 6 Mb/s
//	DATA            several symbols  SERVICE bits, the frame, tail bits and padding
//
// A [Transmitter] scrambles the DATA field, applies a convolutional code,
// punctures and interleaves the coded bits, and maps them to the subcarriers of
// OFDM symbols. A [Receiver] finds the training fields in a stream of samples and
// undoes those steps. A [Mode] holds what differs from one rate to another.
//
// Neither allocates once its buffers have grown to suit the traffic, and neither
// is safe for concurrent use.
package phy
