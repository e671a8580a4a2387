package dsp

// An Oscillator makes a phasor of length 1, which turns by Step from each sample to the next.
type Oscillator struct {
	// Phase is that of the next sample.
	Phase, Step Phase
}

// Fill overwrites dst with the next phasors.
func (o *Oscillator) Fill(dst []complex64) {
	circle := UnitCircle()
	phase := o.Phase
	for i := range dst {
		dst[i] = circle.At(phase)
		phase += o.Step
	}
	o.Phase = phase
}

// Mix multiplies each sample by the next phasor.
func (o *Oscillator) Mix(samples []complex64) {
	if o.Step == 0 {
		o.mixStill(samples)
		return
	}
	circle := UnitCircle()
	phase := o.Phase
	for i, z := range samples {
		samples[i] = Times(z, circle.At(phase))
		phase += o.Step
	}
	o.Phase = phase
}

// mixStill is Mix for a phasor that does not turn.
func (o *Oscillator) mixStill(samples []complex64) {
	if o.Phase == 0 {
		return
	}
	phasor := UnitCircle().At(o.Phase)
	for i, z := range samples {
		samples[i] = Times(z, phasor)
	}
}
