// Package block is the contract between crx and the blocks that radios are made of.
// crx's own blocks use nothing else, so a block in another module can do all that they do.
//
// A [Block] is an entry of the catalogue, added by [Register]. For each use of it in a
// spec, crx calls its Configure function with a [Config], which holds the arguments and
// the types of the channels. Configure returns a [Design]: how many items one firing takes
// and gives, and how to make an [Actor]. The actor does the work, in its Fire method.
//
// Fire is all that an actor needs. It can do more through optional interfaces, most of
// which go with something that its Block declares:
//
//	To                                  declare            and implement
//	say more after its input has ended                     Flusher
//	hold a file, socket or device                          Starter
//	take a new value while it runs      Parameter.Live     Retuner
//	publish counters and readings       Block.Meters       Metered
//	be fused with its neighbours        Traits.Elementwise Merger, if it likes
//	carry the payload or the samples    Traits.Role        Source or Sink
//	count packets                       Traits.Packets     PacketCounter, and Comparer
//	carry whole frames                  Traits.Frames      FrameCarrier
//
// crx calls an actor's methods one at a time, though not always from the same goroutine.
// Later releases may add optional interfaces, and fields to the structs, such as tags on a
// Firing's items. So write literals with the names of their fields.
//
// Package blocktest holds a block to this contract.
package block
