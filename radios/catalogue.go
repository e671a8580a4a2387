package radios

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"sync"

	"github.com/crx-radio/crx/internal/traits"
)

var catalogue = struct {
	sync.RWMutex
	blocks map[string]*Block
}{blocks: map[string]*Block{}}

var occamName = regexp.MustCompile(`^[a-z][A-Za-z0-9.]*$`)

// Register adds a block to crx.module, for the specs loaded afterwards. Like
// http.Handle it panics on a programming error, such as a name used twice.
func Register(b Block) {
	catalogue.Lock()
	defer catalogue.Unlock()
	switch {
	case !occamName.MatchString(b.Name):
		panic(fmt.Sprintf("radios: %q is not a block name: use a small letter, then letters, digits and dots", b.Name))
	case catalogue.blocks[b.Name] != nil:
		panic("radios: block " + b.Name + " is registered twice")
	case b.Configure == nil && b.Traits.Chain == nil:
		panic("radios: block " + b.Name + " has no Configure")
	}
	catalogue.blocks[b.Name] = &b
}

// Blocks returns the catalogue in order of name. The blocks must not be changed.
func Blocks() []*Block {
	catalogue.RLock()
	defer catalogue.RUnlock()
	var blocks []*Block
	for _, name := range slices.Sorted(maps.Keys(catalogue.blocks)) {
		blocks = append(blocks, catalogue.blocks[name])
	}
	return blocks
}

func in(s Scalar) []Port  { return []Port{{Name: "in", Scalar: s}} }
func out(s Scalar) []Port { return []Port{{Name: "out", Scalar: s}} }

var elementwise = traits.Traits{Elementwise: true}

// stateless is an actor that is only a function.
type stateless func(*Firing)

func (fire stateless) Fire(f *Firing) error {
	fire(f)
	return nil
}

func (fire stateless) new() Actor { return fire }

// needFloats is the check of blocks that do arithmetic on Any ports.
func needFloats(item Item) error {
	if item.Scalar != Real && item.Scalar != Complex {
		return fmt.Errorf("it works on REAL32 or COMPLEX items, not %s", item)
	}
	return nil
}
