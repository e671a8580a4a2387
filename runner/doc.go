// Package runner sizes a radio's buffers, runs it and reads its meters.
//
// [NewPlan] turns a radio and its knobs into a [Plan]. [Plan.Run] runs that once, and
// [Plan.Start] keeps it running while its knobs are turned. A [Sweep] measures a radio at
// every combination of some knobs, and a [Tuner] searches for one that meets goals.
//
// A radio runs on crx's own back end, unless [OnEngine] has made it ready for another.
package runner
