package grc_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
)

// A drawing is a flowgraph that is being made at random, of stock blocks on streams of one type.
type drawing struct {
	*rand.Rand
	kind                string
	count               int
	blocks, connections strings.Builder
}

// An outlet is a block's output.
type outlet struct {
	name string
	port int
}

func pick[T any](r *rand.Rand, choices ...T) T { return choices[r.IntN(len(choices))] }

// size returns a number up to a limit, as likely to be of any order as any other. Some are powers of two.
func (d *drawing) size(limit int) int {
	exponent := d.Float64() * math.Log2(float64(limit))
	if d.IntN(4) == 0 {
		exponent = math.Floor(exponent)
	}
	return max(int(math.Exp2(exponent)), 2)
}

// large is size, but leans to the sizes that strain a buffer.
func (d *drawing) large(limit int) int { return max(d.size(limit), d.size(limit), d.size(limit)) }

// add adds a block on some inputs, and returns its first output. Parameters start with its type unless they give one.
func (d *drawing) add(id, parameters string, inputs ...outlet) outlet {
	name := fmt.Sprint("b", d.count)
	if id == "blocks_null_sink" {
		name = "sink"
	}
	d.count++
	if !strings.HasPrefix(parameters, "type:") {
		parameters = "type: " + d.kind + ", " + parameters
	}
	if d.IntN(8) == 0 {
		parameters += fmt.Sprintf(", %s: '%d'", pick(d.Rand, "minoutbuf", "maxoutbuf"), d.large(100_000))
	}
	fmt.Fprintf(&d.blocks, "- {name: %s, id: %s, parameters: {%s}, states: {state: enabled}}\n", name, id, parameters)
	for i, in := range inputs {
		fmt.Fprintf(&d.connections, "- [%s, '%d', %s, '%d']\n", in.name, in.port, name, i)
	}
	return outlet{name: name}
}

// with returns the format of add's parameters, filled in.
var with = fmt.Sprintf

// stage adds blocks that nearly always keep the rate.
func (d *drawing) stage(in outlet, depth int) outlet {
	filter, hasFilters := map[string]string{"complex": "ccf", "float": "fff"}[d.kind]
	n := d.size(200)
	switch choice := d.IntN(26); {
	case choice >= 18:
		return d.rarerStage(in)
	case choice < 4 && depth > 0:
		return d.join(d.chain(in, depth-1), d.chain(in, depth-1))
	case choice == 4:
		return d.add("blocks_delay", with("delay: '%d'", d.large(60_000)), in)
	case choice == 5:
		return d.add("blocks_skiphead", with("num_items: '%d'", d.large(100_000)), in)
	case choice == 6:
		length := with("num_items: '%d'", d.large(60_000))
		return d.add("blocks_vector_to_stream", length, d.add("blocks_stream_to_vector", length, in))
	case choice == 7:
		few := d.add("blocks_keep_one_in_n", with("n: '%d'", n), in)
		return d.add("blocks_repeat", with("interp: '%d'", pick(d.Rand, n, n, n, n+1+n/10)), few)
	case choice == 8:
		tagged := d.tagged(in, d.large(50_000))
		if d.IntN(4) == 0 {
			tagged = d.add(pick(d.Rand, "blocks_repeat", "blocks_delay", "blocks_copy"), "interp: '2', delay: '3'", tagged)
		}
		return d.add("blocks_tagged_stream_mux", "ninputs: '1', lengthtagname: len", tagged)
	case choice == 9:
		lengths := with("lengths: '[%d, %d]'", d.large(50_000), d.large(50_000))
		return d.splitAndMerge(in, "blocks_stream_demux", "blocks_stream_mux", lengths, depth)
	case choice == 10:
		return d.splitAndMerge(in, "blocks_deinterleave", "blocks_interleave", with("blocksize: '%d'", d.size(20_000)), depth)
	case choice == 11:
		m := d.size(5000)
		few := d.add("blocks_keep_m_in_n", with("m: '%d', n: '%d', offset: '0'", m, m*n), in)
		return d.add("blocks_repeat", with("interp: '%d'", n), few)
	case choice == 12 && hasFilters:
		few := d.add("fir_filter_xxx", with("type: %s, decim: '%d', taps: '[0.1]*%d'", filter, n, d.large(20_000)), in)
		return d.add("interp_fir_filter_xxx", with("type: %s, interp: '%d', taps: '[0.1]*%d'", filter, n, d.size(2000)), few)
	case choice == 13 && hasFilters:
		return d.add("fft_filter_xxx", with("type: %s, decim: '1', taps: '[0.1]*%d'", filter, d.large(30_000)), in)
	case choice == 14 && hasFilters:
		const resampler = "type: %s, interp: '%d', decim: '%d', taps: '[]', fbw: '0'"
		up, down := d.size(8), d.size(2000)
		few := d.add("rational_resampler_xxx", with(resampler, filter, up, down), in)
		return d.add("rational_resampler_xxx", with(resampler, filter, down, up), few)
	case choice == 15 && hasFilters:
		return d.add("blocks_moving_average_xx", with("length: '%d', scale: '1'", d.large(20_000)), in)
	case choice == 16 && hasFilters:
		return d.add("blocks_multiply_const_vxx", "const: '1'", in)
	case choice == 17 && d.kind == "byte":
		bits := with("bits_per_chunk: '%d'", 1+d.IntN(8))
		return d.add("blocks_unpacked_to_packed_xx", bits, d.add("blocks_packed_to_unpacked_xx", bits, in))
	}
	return d.add("blocks_copy", "enabled: 'True'", in)
}

// rarerStage adds other blocks that keep the rate.
func (d *drawing) rarerStage(in outlet) outlet {
	n := d.size(50)
	isComplex := d.kind == "complex"
	switch choice := d.IntN(9); {
	case choice == 0:
		first := d.add("blocks_stream_to_streams", "num_streams: '2'", in)
		return d.add("blocks_streams_to_stream", "num_streams: '2'", first, outlet{name: first.name, port: 1})
	case choice == 1:
		return d.add("blocks_throttle", "samples_per_second: '1e12'", in)
	case choice == 2:
		period := d.large(30_000) + 4
		longer := d.add("blocks_vector_insert_x", with("vector: '[0] * 3', period: '%d', offset: '0'", period), in)
		return d.add("blocks_keep_m_in_n", with("m: '%d', n: '%d', offset: '0'", period-3, period), longer)
	case choice < 6 && d.kind == "byte":
		return d.packetStage(in)
	case d.kind == "byte":
		return d.add("blocks_pack_k_bits_bb", "k: '8'", d.add("blocks_unpack_k_bits_bb", "k: '8'", in))
	case choice == 3:
		return d.add("blocks_repeat", with("interp: '%d'", n), d.add("blocks_integrate_xx", with("decim: '%d'", n), in))
	case choice == 4 && isComplex:
		const design = "type: %s_ccf, decim: '%d', interp: '%[2]d', samp_rate: '1e6', cutoff_freq: '1e3', width: '%d'"
		few := d.add("low_pass_filter", with(design, "fir_filter", n, 100+d.size(20_000)), in)
		return d.add("low_pass_filter", with(design, "interp_fir_filter", n, 20_000), few)
	case choice == 5 && isComplex:
		size := d.large(30_000)
		vectors := d.add("blocks_stream_to_vector", with("num_items: '%d'", size), in)
		spectra := d.add("fft_vxx", with("fft_size: '%d', window: '[]'", size), vectors)
		return d.add("blocks_vector_to_stream", with("num_items: '%d'", size), spectra)
	case choice == 6 && isComplex:
		return d.add("hilbert_fc", with("num_taps: '%d'", d.size(3000)), d.add("blocks_complex_to_mag", "vlen: '1'", in))
	case choice == 7 && isComplex:
		frequency := d.add("analog_quadrature_demod_cf", "gain: '1'", in)
		return d.add("analog_frequency_modulator_fc", "sensitivity: '1'", frequency)
	case isComplex:
		return d.add("freq_xlating_fir_filter_xxx", with("type: ccf, decim: '1', samp_rate: '1', taps: '[1] * %d'", n), in)
	}
	return d.add("blocks_mute_xx", "mute: 'False'", in)
}

// packetStage changes the length of some packets of bytes, and changes it back.
func (d *drawing) packetStage(in outlet) outlet {
	tagged := d.tagged(in, d.large(70_000))
	if d.IntN(2) == 0 {
		checked := d.add("digital_crc32_bb", "check: 'False', lengthtagname: len", tagged)
		return d.add("digital_crc32_bb", "check: 'True', lengthtagname: len", checked)
	}
	bits := d.add("blocks_repack_bits_bb", "k: '8', l: '2', len_tag_key: len", tagged)
	return d.add("blocks_repack_bits_bb", "k: '2', l: '8', len_tag_key: len", bits)
}

func (d *drawing) tagged(in outlet, length int) outlet {
	return d.add("blocks_stream_to_tagged_stream", with("packet_len: '%d', len_tag_key: len", length), in)
}

func (d *drawing) splitAndMerge(in outlet, split, merge, parameters string, depth int) outlet {
	first := d.add(split, parameters, in)
	second := outlet{name: first.name, port: 1}
	if depth > 0 {
		second = d.stage(second, 0)
	}
	return d.add(merge, parameters, first, second)
}

func (d *drawing) chain(in outlet, depth int) outlet {
	for range d.IntN(3) {
		in = d.stage(in, depth)
	}
	return in
}

// join adds blocks that take two streams alike, and give one at the same rate.
func (d *drawing) join(a, b outlet) outlet {
	n := d.large(30_000)
	var doubled outlet
	switch d.IntN(8) {
	case 2:
		doubled = d.add("blocks_vector_to_stream", "num_items: '2'", d.add("blocks_streams_to_vector", "num_streams: '2'", a, b))
	case 0:
		doubled = d.add("blocks_stream_mux", with("lengths: '[%d, %[1]d]'", n), a, b)
	case 1:
		doubled = d.add("blocks_interleave", with("blocksize: '%d'", n), a, b)
	default:
		if d.kind == "byte" {
			return d.add("blocks_xor_xx", "num_inputs: '2'", a, b)
		}
		return d.add(pick(d.Rand, "blocks_add_xx", "blocks_multiply_xx", "blocks_sub_xx"), "num_inputs: '2'", a, b)
	}
	return d.add("blocks_keep_one_in_n", "n: '2'", doubled)
}

const headless = "options: {parameters: {id: radio, generate_options: no_gui, run_options: run}, states: {state: enabled}}\n"

// randomFlowgraph returns one whose routes part and rejoin.
func randomFlowgraph(seed uint64) string {
	d := &drawing{Rand: rand.New(rand.NewPCG(seed, 18))}
	d.kind = pick(d.Rand, "complex", "complex", "float", "byte", "short")
	stream := d.chain(d.add("analog_const_source_x", "const: '0'"), 0)
	stream = d.join(d.chain(stream, 1), d.chain(stream, 1))
	d.add("blocks_null_sink", "num_inputs: '1'", stream)
	return headless + "blocks:\n" + d.blocks.String() + "connections:\n" + d.connections.String() + "metadata: {file_format: 1}\n"
}
