# Sources, sinks, arithmetic and plumbing. docs/flowgraphs.md describes the columns. In these files a block
# takes what its first output gives, unless its row says otherwise.
grc:
  # Sources. One with no tags cannot feed a block that needs packets.
  ? analog_const_source_x analog_noise_source_x analog_fastnoise_source_x analog_random_source_x
    analog_random_uniform_source_x digital_glfsr_source_x blocks_file_descriptor_source
  : {tags: none}
  analog_sig_source_x: {tags: none, expects: samp_rate}
  blocks_null_source: {tags: none, unlimited: true}
  blocks_file_source blocks_file_meta_source blocks_tags_strobe: {}
  blocks_vector_source_x: {multiple: len(vector) // vlen if text.tags and tags else 1}
  blocks_wavfile_source: {item: float, tags: none}
  blocks_sigmf_source_minimal blocks_sigmf_sink_minimal:
    item: "'short' if 'short' in type else 'complex' if 'complex' in type else 'float'"
  ? zeromq_* network_udp_source network_tcp_source network_udp_sink network_tcp_sink blocks_udp_source blocks_udp_sink
    blocks_tcp_server_sink
  : {}
  pad_source pad_sink: {}

  # Sinks.
  ? blocks_null_sink blocks_file_sink blocks_file_meta_sink blocks_file_descriptor_sink blocks_vector_sink_x
    blocks_tag_debug blocks_tagged_file_sink blocks_probe_* blocks_ctrlport_probe2_x
  : {}
  blocks_ctrlport_probe* fft_ctrlport_probe_psd: {takes: complex}
  blocks_wavfile_sink: {takes: float}
  analog_probe_avg_mag_sqrd_x: {takes: "type[0]", item: float}

  # Displays.
  qtgui_* video_sdl_sink: {display: true}
  qtgui_time_sink_x qtgui_eye_sink_x qtgui_const_sink_x: {display: true, history: 1, aligned: complex}
  qtgui_freq_sink_x: {display: true, multiple: 32768}
  qtgui_vector_sink_f qtgui_compass: {display: true, takes: float}
  qtgui_auto_correlator_sink fosphor_*: {display: true, takes: complex}
  qtgui_bercurve_sink: {display: true, takes: byte, loose: true}

  # Blocks that keep their rate and their type.
  blocks_throttle blocks_throttle2: {clock: samples_per_second}
  ? blocks_head blocks_mute_xx blocks_sub_xx blocks_divide_xx blocks_add_const_vxx blocks_abs_xx blocks_and_xx
    blocks_or_xx blocks_xor_xx blocks_not_xx blocks_and_const_xx single_pole_iir_filter_xx
  : {}
  blocks_add_xx blocks_multiply_xx blocks_multiply_const_xx: {aligned: "type if type in ('complex', 'float') else ''"}
  blocks_multiply_const_vxx: {aligned: "type if type in ('complex', 'float') and vlen == 1 else ''"}
  analog_agc_xx analog_agc2_xx analog_agc3_xx: {aligned: "type if type == 'complex' else ''"}
  blocks_multiply_matrix_xx: {aligned: type, tags: any}
  blocks_nop: {unlimited: true}
  blocks_copy: {produce: 1, gated: not enabled, unlimited: true}
  blocks_tag_gate: {tags: any}
  blocks_delay: {delay: "max(delay, 0)", skip: "max(-delay, 0)", unlimited: true}
  blocks_skiphead: {skip: num_items}
  blocks_moving_average_xx: {history: length - 1}
  blocks_transcendental: {item: "'complex' if 'complex' in type else 'float'"}
  blocks_swapiq: {item: datatype}
  blocks_endian_swap: {aligned: byte}
  blocks_burst_tagger: {takes: "'short' if port else type", tags: any}
  blocks_sample_and_hold_xx: {takes: "'byte' if port else type"}
  blocks_tag_share: {takes: share_type if port else io_type, item: io_type, tags: any}
  blocks_max_xx blocks_min_xx: {vlen: vlen_out}
  blocks_argmax_xx: {takes: type, item: short, vlen: 1}
  blocks_matrix_interleaver: {consume: rows * cols, produce: rows * cols, hierarchical: true}
  blocks_blockinterleaver_xx: {consume: len(interleaver_indices), produce: len(interleaver_indices)}
  # It follows one input and discards the others, whatever their rates.
  blocks_selector:
    {loose: port != input_index, gated: port != output_index or not enabled, unlimited: true, tags: any}

  # Complex to complex.
  ? blocks_rotator_cc blocks_freqshift_cc blocks_phase_shift blocks_correctiq* analog_simple_squelch_cc
    analog_pll_carriertracking_cc analog_pll_refout_cc channels_fading_model channels_cfo_model
  : {item: complex}
  blocks_conjugate_cc blocks_multiply_conjugate_cc blocks_multiply_by_tag_value_cc: {item: complex, aligned: complex}
  blocks_exponentiate_const_cci: {item: complex, aligned: complex, unlimited: true}
  analog_feedforward_agc_cc: {item: complex, history: num_samples - 1}

  # Real to real.
  ? blocks_threshold_ff blocks_vco_f blocks_stretch_ff analog_rail_ff
  : {item: float}
  blocks_nlog10_ff: {item: float, aligned: float}
  blocks_rms_xx: {takes: type, item: float}

  # Conversions.
  blocks_float_to_complex blocks_magphase_to_complex: {takes: float, item: complex, aligned: float}
  blocks_vco_c analog_frequency_modulator_fc analog_phase_modulator_fc: {takes: float, item: complex}
  ? blocks_complex_to_float blocks_complex_to_real blocks_complex_to_imag blocks_complex_to_mag
    blocks_complex_to_mag_squared blocks_complex_to_arg blocks_complex_to_magphase
  : {takes: complex, item: float, aligned: float}
  blocks_char_to_float: {takes: byte, item: float, aligned: float}
  blocks_uchar_to_float: {takes: byte, item: float}
  blocks_short_to_float: {takes: short, item: float, aligned: float}
  blocks_int_to_float: {takes: int, item: float, aligned: float}
  blocks_float_to_int: {takes: float, item: int, aligned: int}
  blocks_float_to_short: {takes: float, item: short, aligned: short}
  blocks_char_to_short: {takes: byte, item: short, aligned: short}
  blocks_float_to_char: {takes: float, item: byte, aligned: byte}
  blocks_float_to_uchar blocks_plateau_detector_fb: {takes: float, item: byte}
  blocks_short_to_char: {takes: short, item: byte, aligned: byte}
  blocks_peak_detector_xb: {takes: type, item: byte}
  blocks_peak_detector2_fb: {takes: float, item: "'float' if port else 'byte'"}
  blocks_interleaved_short_to_complex:
    {consume: 1 if vector_input else 2, takes: short, takes_vlen: 2 if vector_input else 1, item: complex, aligned: complex}
  blocks_interleaved_char_to_complex: {like: blocks_interleaved_short_to_complex, takes: byte}
  blocks_complex_to_interleaved_short:
    {produce: 1 if vector_output else 2, takes: complex, item: short, vlen: 2 if vector_output else 1}
  blocks_complex_to_interleaved_char: {like: blocks_complex_to_interleaved_short, item: byte}

  # Changes of rate.
  blocks_integrate_xx: {consume: decim}
  blocks_repeat: {produce: interp}
  blocks_keep_one_in_n: {consume: n, steps: gradual, declared: 1}
  blocks_keep_m_in_n: {consume: n, produce: m}
  blocks_vector_insert_x: {consume: period - len(vector), produce: period, steps: gradual, declared: 1}
  blocks_test_tag_variable_rate_ff: {item: float, gated: true}

  # Vectors, and several streams.
  blocks_stream_to_vector: {consume: num_items, vlen: vlen * num_items}
  blocks_vector_to_stream: {produce: num_items, takes_vlen: vlen * num_items}
  blocks_stream_to_vector_decimator:
    {consume: "vlen * max(1, round(sample_rate / vlen / vec_rate))", takes_vlen: 1, steps: gradual, hierarchical: true}
  blocks_streams_to_vector: {vlen: vlen * num_streams}
  blocks_vector_to_streams: {takes_vlen: vlen * num_streams}
  blocks_streams_to_stream: {produce: num_streams}
  blocks_stream_to_streams: {consume: num_streams}
  blocks_interleave: {consume: blocksize, produce: blocksize * num_streams}
  blocks_deinterleave: {consume: blocksize * num_streams, produce: blocksize, unlimited: true}
  blocks_patterned_interleaver: {consume: "len([p for p in pattern if p == port])", produce: len(pattern), declared: 1}
  blocks_stream_mux: {consume: "lengths[port]", produce: sum(lengths), steps: turns, declared: 1, tags: any}
  blocks_stream_demux:
    {consume: sum(lengths), produce: "lengths[port]", steps: turns, declared: 1, unlimited: true, tags: any}

  # Blocks with only message ports. Files from before GNU Radio 3.7.5 number those as if they were streams.
  ? blocks_message_* blocks_msg* blocks_var_to_msg blocks_socket_pdu blocks_tuntap_pdu blocks_pdu_*
    pdu_* network_socket_pdu network_tuntap_pdu digital_protocol_formatter_async fec_async_*
    fec_extended_async_encoder
  : {item: message}
