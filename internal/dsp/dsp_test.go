package dsp

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"sort"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/crx-radio/crx/internal/testenv"
)

// eachForm runs a test on the plain kernels, and on the vector ones if there are any.
// Both get the same random cases.
func eachForm(t *testing.T, test func(t *testing.T, r *rand.Rand)) {
	available := vector
	defer func() { vector = available }()
	for _, vector = range slices.Compact([]bool{false, available}) {
		t.Run(Kernels(), func(t *testing.T) { test(t, testenv.Random()) })
	}
}

func signal(r *rand.Rand, n int) []complex64 {
	z := make([]complex64, n)
	for i := range z {
		z[i] = complex(r.Float32()*2-1, r.Float32()*2-1)
	}
	return z
}

// near holds got to a formula in double precision.
func near(t *testing.T, name string, got []complex64, want func(i int) complex128) {
	t.Helper()
	for i, z := range got {
		if w := want(i); !(cmplx.Abs(complex128(z)-w) <= 2e-5*max(1, cmplx.Abs(w))) {
			t.Fatalf("%s of %d: [%d] = %v, want %v", name, len(got), i, z, w)
		}
	}
}

func TestElementwise(t *testing.T) {
	eachForm(t, func(t *testing.T, r *rand.Rand) {
		for n := range 100 {
			a, b, room := signal(r, n), signal(r, 2*n), make([]complex64, n+1)
			dst, wide := room[:n], func(z complex64) complex128 { return complex128(z) }
			Scale(Floats(dst), Floats(a), 3)
			near(t, "Scale", dst, func(i int) complex128 { return 3 * wide(a[i]) })
			Add(Floats(dst), Floats(a), Floats(b))
			near(t, "Add", dst, func(i int) complex128 { return wide(a[i]) + wide(b[i]) })
			Multiply(dst, a, b)
			near(t, "Multiply", dst, func(i int) complex128 { return wide(a[i]) * wide(b[i]) })
			Turn(dst, a, 2-1i)
			near(t, "Turn", dst, func(i int) complex128 { return wide(a[i]) * (2 - 1i) })
			Rotate(dst, a, 1i, complex64(cmplx.Rect(1, 0.3)))
			near(t, "Rotate", dst, func(i int) complex128 { return wide(a[i]) * 1i * cmplx.Rect(1, 0.3*float64(i)) })
			odd := make([]complex64, n)
			Split(dst, odd, b)
			near(t, "Split", append(odd, dst...), func(i int) complex128 { return wide(b[i%n*2+1-i/n]) })

			var sums [2]complex128
			for i := range a {
				sums[0], sums[1] = sums[0]+wide(a[i])*wide(b[i]), sums[1]+wide(a[i])*cmplx.Conj(wide(b[i]))
			}
			p := Correlate(a, b)
			near(t, "Correlate", []complex64{p.Plain(), p.Conjugate()}, func(i int) complex128 { return sums[i] })

			raw := make([]byte, 40*n)
			for i := range raw {
				raw[i] = byte(r.Uint32())
			}
			copied := make([]byte, 41*n+1)
			if Stream(copied[n:], raw); !slices.Equal(copied[n:41*n], raw) || copied[41*n] != 0 {
				t.Fatalf("Stream of %d", len(raw))
			}

			long, copied := slices.Repeat(raw, 3), make([]byte, 121*n+1)
			if Copy(copied[n:], long) != len(long) || !slices.Equal(copied[n:121*n], long) || copied[121*n] != 0 {
				t.Fatalf("Copy of %d", len(long))
			}

			packed := make([]byte, n/8)
			Signs(packed, a)
			for i := range 8 * len(packed) {
				if packed[i/8]>>(7-i%8)&1 == 1 != (real(a[i]) < 0) {
					t.Fatalf("Signs: bit %d", i)
				}
			}
			if room[n] != 0 {
				t.Fatalf("wrote past %d items", n)
			}
		}
	})
}

func TestCascadeRoundsAsEachGainDoes(t *testing.T) {
	eachForm(t, func(t *testing.T, r *rand.Rand) {
		for n := range 140 {
			src, factors := Floats(signal(r, n))[n%2:], Floats(signal(r, 1+n%5))
			got, want := slices.Clone(src), slices.Clone(src)
			for _, k := range factors {
				Scale(want, want, k)
			}
			if Cascade(got, got, factors); !slices.Equal(got, want) {
				t.Fatalf("%d numbers: got %v, want %v", len(src), got, want)
			}
		}
	})
}

func TestDiscriminateEqualsTheArctangent(t *testing.T) {
	eachForm(t, func(t *testing.T, r *rand.Rand) {
		src := append(signal(r, 100_003), 1, 1, 1i, -1, -1i, 1, -1, 1+1i, 1, 0, 0, 1e-15, 1e-15i, 1e18-1e18i, -1e18)
		dst := make([]float32, len(src)-1)
		Discriminate(dst, src, 2)
		for i, got := range dst {
			if want := 2 * cmplx.Phase(complex128(Times(src[i+1], Conjugate(src[i])))); !(math.Abs(float64(got)-want) < 1e-6) {
				t.Fatalf("from %v to %v: %v, want %v", src[i], src[i+1], got, want)
			}
		}
	})
}

func TestFiltersConvolve(t *testing.T) {
	eachForm(t, func(t *testing.T, r *rand.Rand) {
		for n := range 90 {
			factor, length := 1+n%4, 1+r.IntN(12)
			taps, src := Floats(signal(r, 2*length))[:factor*length], signal(r, n+factor*length)
			dst := make([]complex64, n)
			FIR(Floats(dst), Floats(src), taps, 2)
			near(t, "FIR", dst, func(i int) (sum complex128) {
				for k, h := range taps {
					sum += complex128(src[i+k]) * complex(float64(h), 0)
				}
				return sum
			})

			NewDecimator(1+n%3, taps).Apply(dst[:n/3], src)
			near(t, "Decimator", dst[:n/3], func(i int) (sum complex128) {
				for k, h := range taps {
					sum += complex128(src[i*(1+n%3)+k]) * complex(float64(h), 0)
				}
				return sum
			})

			turned := signal(r, len(taps))
			for k := range turned {
				turned[k] = Conjugate(turned[len(turned)-1-k])
			}
			NewTuner(1+n%3, turned).Apply(dst[:n/3], src)
			near(t, "Tuner", dst[:n/3], func(i int) (sum complex128) {
				for k, h := range turned {
					sum += complex128(src[i*(1+n%3)+k]) * complex128(h)
				}
				return sum
			})

			var response []float64
			for _, h := range taps {
				response = append(response, float64(h))
			}
			dst = make([]complex64, factor*n)
			NewInterpolator(factor, response).Apply(dst, src)
			near(t, "Interpolator", dst, func(i int) (sum complex128) {
				for k, h := range response {
					if stuffed := i + (length-1)*factor - k; stuffed >= 0 && stuffed%factor == 0 {
						sum += complex128(src[stuffed/factor]) * complex(h, 0)
					}
				}
				return sum
			})
		}
	})
}

// Nyquist's criterion: the pulse is orthogonal to its shifts by whole symbols.
func TestRootRaisedCosineHasNoInterference(t *testing.T) {
	for _, rollOff := range []float64{0.25, 0.35, 1} {
		for shift, want := range []float64{1, 0, 0, 0} {
			var sum float64
			for x := -50.0; x < 50; x += 0.125 {
				sum += RootRaisedCosine(x, rollOff) * RootRaisedCosine(x-float64(shift), rollOff) * 0.125
			}
			if math.Abs(sum-want) > 1e-4 {
				t.Errorf("roll-off %v, shift %d: %v, want %v", rollOff, shift, sum, want)
			}
		}
	}
}

func TestGaussianIsNormalAndWhite(t *testing.T) {
	// The noise has a fixed seed, since a perfect generator would fail one of these
	// 49 statistical checks for about one seed in 700. Only the batches follow the run's seed.
	const seed = 7
	const n = 1 << 20
	var forms [][]float32
	eachForm(t, func(t *testing.T, r *rand.Rand) {
		samples, g := make([]float32, n), NewGaussian(seed, 2)
		for rest := samples; len(rest) > 0; {
			part := min(len(rest), r.IntN(50))
			g.Fill(rest[:part])
			rest = rest[part:]
		}
		whole := make([]float32, n)
		if NewGaussian(seed, 2).Fill(whole); !slices.Equal(samples, whole) {
			t.Error("the sequence depends on the batches")
		}
		forms = append(forms, samples)

		x := make([]float64, n)
		for i, v := range samples {
			x[i] = float64(v) / 2
		}
		for lag := 1; lag <= 32; lag++ {
			if c := stat.Correlation(x[lag:], x[:n-lag], nil); math.Abs(c) > 4.5/math.Sqrt(n) {
				t.Errorf("correlation %v at lag %d", c, lag)
			}
		}
		sort.Float64s(x)
		for z := -4.0; z <= 4; z += 0.5 {
			p := distuv.UnitNormal.CDF(z)
			if below := float64(sort.SearchFloat64s(x, z)); math.Abs(below-n*p) > 4*math.Sqrt(n*p*(1-p)) {
				t.Errorf("%v below %v, want %v", below, z, n*p)
			}
		}
	})
	for i, v := range forms[0] {
		if math.Abs(float64(v-forms[len(forms)-1][i])) > 1e-5 {
			t.Fatalf("the forms differ at %d", i)
		}
	}
}

func TestReceiverLoopsLock(t *testing.T) {
	eachForm(t, func(t *testing.T, r *rand.Rand) {
		for _, c := range []struct {
			sps                      int
			delay, ppm, offset, gain float64 // offset in cycles a symbol
		}{{2, 0, 0, 0, 1}, {2, 0.5, 100, 0.031, 0.001}, {2, 0.25, -100, -0.031, 300}, {3, 0.7, 200, 0.01, 1}, {8, 0.1, -50, 0.02, 1}} {
			const blocks = 150
			data := make([]float64, blocks*ClockBlock+50)
			for i := range data {
				data[i] = float64(r.IntN(2)*2 - 1)
			}
			samples := make([]complex64, ClockHistory(c.sps)+blocks*ClockBlock*c.sps)
			for i := range samples {
				at, sum := float64(i)/float64(c.sps)*(1+c.ppm*1e-6)+c.delay, 0.0
				for k := max(int(at)-8, 0); k <= int(at)+8; k++ {
					sum += data[k] * RootRaisedCosine(at-float64(k), 0.35)
				}
				samples[i] = complex64(cmplx.Rect(c.gain*sum, 1+2*math.Pi*c.offset*at))
			}
			clock, carrier := NewClock(c.sps, 0.35), &Carrier{}
			var symbols []complex64
			for b := range blocks {
				symbols = append(symbols, clock.Block(samples[b*ClockBlock*c.sps:])...)
			}
			out := make([]complex64, CarrierBlock)
			for at := 0; at+CarrierHistory+CarrierBlock <= len(symbols); at += CarrierBlock {
				carrier.Block(out, symbols[at:])
				for _, z := range out {
					if eye := math.Abs(float64(real(z))); at >= 2048 && math.Abs(eye-1) > 0.25 {
						t.Fatalf("%+v: the eye is at %v near symbol %d", c, eye, at)
					}
				}
			}
		}
	})
}
