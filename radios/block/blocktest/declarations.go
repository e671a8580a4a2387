package blocktest

import (
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/crx-radio/crx/radios/block"
)

// implements reports whether an actor has the methods of the interface T.
func implements[T any](a block.Actor) bool {
	_, ok := a.(T)
	return ok
}

// checkDeclarations holds a block to what it says of itself.
func (u *use) checkDeclarations() error {
	actor := u.design.New()
	traits := u.block.Traits
	reads := traits.Role == block.PayloadIn || traits.Role == block.RFIn
	writes := traits.Role == block.PayloadOut || traits.Role == block.RFOut
	live := slices.ContainsFunc(u.block.Parameters, func(p block.Parameter) bool { return p.Live })

	duties := []struct {
		declared, implemented bool
		what, interfaceName   string
	}{
		{reads, implements[block.Source](actor), "a Role that reads", "Source"},
		{writes, implements[block.Sink](actor), "a Role that writes", "Sink"},
		{live, implements[block.Retuner](actor), "a Live parameter", "Retuner"},
		{len(u.block.Meters) > 0, implements[block.Metered](actor), "Meters", "Metered"},
		{traits.Packets != block.NoPackets, implements[block.PacketCounter](actor), "Packets", "PacketCounter"},
		{traits.Frames != block.NoFrames, implements[block.FrameCarrier](actor), "Frames", "FrameCarrier"},
	}
	for _, d := range duties {
		if d.declared && !d.implemented {
			return fmt.Errorf("it declares %s, and its actor is no block.%s", d.what, d.interfaceName)
		}
	}

	switch {
	case len(u.In)+len(u.Out) == 0:
		return errors.New("it has no ports")
	case traits.Clock != "" && !u.config.Has(traits.Clock):
		return fmt.Errorf("its Clock is %s, which is not one of its parameters", traits.Clock)
	case traits.Clock == "" && (traits.Role == block.RFIn || traits.Role == block.RFOut):
		return errors.New("it is an RF endpoint with no Clock")
	case traits.Inverse != "" && block.Find(traits.Inverse) == nil:
		return fmt.Errorf("its Inverse is %s, which is not registered", traits.Inverse)
	case traits.Elementwise && (len(u.Out) != 1 || !u.design.SameRates(block.Design{})):
		return errors.New("it is element-wise, so it needs one output, rates of 1, and no history or padding")
	}
	return u.checkCounterparts()
}

// checkCounterparts finds a ${NAME} that stands for nothing.
func (u *use) checkCounterparts() (err error) {
	checkName := func(name string) string {
		if !u.config.Has(name) && !slices.Contains([]string{"type", "vlen", "clock"}, name) {
			err = fmt.Errorf("a counterpart uses ${%s}, which is not one of its parameters", name)
		}
		return ""
	}
	for _, counterpart := range u.block.Counterparts {
		for _, step := range counterpart.Steps {
			for _, value := range step.Settings {
				os.Expand(value, checkName)
			}
		}
	}
	return err
}
