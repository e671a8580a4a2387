# Bits, symbols, synchronisers, codes and vocoders. In a row, a constellation stands for its number of points.
names:
  word_bits: "{'int': 32, 'short': 16, 'byte': 8}[type]"
  symbol_bits: round(log2(constellation))
  modem_bits: round(log2(constellation_points))
  # A code takes frames of `bits`, adds a `tail`, and gives `rate` times as many.
  code: "lambda bits, rate, tail: {'bits': bits, 'rate': rate, 'tail': tail}"
  coded: "lambda code, bits: (bits + code['tail']) * code['rate']"
  # The length of a packet is not known where the encoder packs its bits into bytes.
  coded_packet: "lambda code: None if 'packs' in code else coded(code, packet)"
  decoded: "lambda code, bits: bits / code['rate'] - code['tail']"
  frame: "lambda code: coded(code, code['bits'])"
  # The share of the coded bits that puncturing keeps.
  kept: str(puncpat).count('1') / len(str(puncpat)) if text.puncpat and puncpat else 1
  puncture_ones: sum(puncpat >> i & 1 for i in range(puncsize))
  codec2_mode: text.mode.split('_')[-1]
  codec2_bits: "{'3200': 64, '2400': 48, '1600': 64, '1400': 56, '1300': 52, '1200': 48, '700C': 28}[codec2_mode]"
  codec2_samples: 160 if codec2_mode in ('3200', '2400') else 320

grc:
  variable_constellation:
    value: >-
      digital.constellation_calcdist(const_points) if type in ('calcdist', 'type') else
      {'bpsk': digital.constellation_bpsk, 'qpsk': digital.constellation_qpsk, 'dqpsk': digital.constellation_dqpsk,
      '8psk': digital.constellation_8psk, '16qam': digital.constellation_16qam}[type]()
  variable_modulate_vector: {value: "digital.modulate_vector_bc(mod, data)"}
  variable_constellation_rect: {value: digital.constellation_rect(const_points)}

  blocks_unpack_k_bits_bb: {produce: k, item: byte}
  blocks_pack_k_bits_bb: {consume: k, item: byte}
  blocks_packed_to_unpacked_xx: {produce: word_bits / bits_per_chunk, steps: gradual, unlimited: true}
  blocks_unpacked_to_packed_xx: {consume: word_bits / bits_per_chunk, unlimited: true}
  ? digital_map_bb digital_diff_encoder_bb digital_scrambler_bb digital_descrambler_bb digital_additive_scrambler_bb
    digital_correlate_access_code_bb
  : {item: byte}
  digital_diff_decoder_bb: {item: byte, history: 1}
  digital_correlate_access_code_tag_bb: {item: byte, tags: any}
  digital_correlate_access_code_tag_xx: {tags: any}
  digital_binary_slicer_fb: {takes: float, item: byte, aligned: byte}
  digital_chunks_to_symbols_xx: {produce: dimension, takes: in_type, item: out_type, unlimited: true}
  digital_constellation_decoder_cb: {takes: complex, item: byte}
  digital_constellation_encoder_bc: {takes: byte, item: complex}
  digital_constellation_soft_decoder_cf: {produce: symbol_bits, takes: complex, item: float}
  digital_constellation_receiver_cb: {takes: complex, item: "['byte', 'float', 'float', 'float', 'complex'][port]"}
  digital_diff_phasor_cc digital_mpsk_snr_est_cc: {item: complex, history: 1}
  digital_meas_evm_cc: {takes: complex, item: float}
  digital_probe_mpsk_snr_est_c: {takes: complex, item: message}
  digital_probe_density_b digital_framer_sink_1: {takes: byte}
  digital_packet_sink: {takes: float}
  digital_pn_correlator_cc: {consume: 2 ** degree - 1, item: complex}

  digital_constellation_modulator:
    {produce: samples_per_symbol * 8 / symbol_bits, takes: byte, item: complex, steps: gradual, hierarchical: true}
  digital_psk_mod digital_qam_mod: {like: digital_constellation_modulator, produce: samples_per_symbol * 8 / modem_bits}
  digital_gmsk_mod digital_gfsk_mod:
    {like: digital_constellation_modulator, produce: samples_per_symbol * (8 if do_unpack else 1)}
  digital_cpmmod_bc digital_gmskmod_bc: {like: digital_constellation_modulator, produce: samples_per_symbol}
  digital_gmsk_demod digital_gfsk_demod:
    {consume: samples_per_symbol, takes: complex, item: byte, variable: true, hierarchical: true}
  digital_psk_demod digital_qam_demod: {like: digital_gmsk_demod, produce: modem_bits}

  digital_costas_loop_cc: {item: "'float' if port else 'complex'"}
  digital_fll_band_edge_cc: {item: "'float' if port else 'complex'", history: filter_size}
  digital_corr_est_cc:
    {item: complex, history: len(symbols), multiple: fft_block(len(symbols)), tags: any}
  # These loops track the sender's clock, and their parameter is only a first guess of it.
  digital_pfb_clock_sync_xxx digital_symbol_sync_xx:
    {consume: sps, produce: osps, takes: "type[0]", item: "'float' if port else type[1]", variable: true}
  digital_msk_timing_recovery_cc: {consume: sps, produce: osps, item: "'float' if port else 'complex'", variable: true}
  digital_clock_recovery_mm_xx: {consume: omega, variable: true}
  digital_cma_equalizer_cc digital_lms_dd_equalizer_cc: {consume: sps, item: complex, history: num_taps - 1}
  digital_linear_equalizer:
    consume: sps
    item: "'short' if port == 2 else 'complex'"
    vlen: num_taps if port == 1 else 1
    history: num_taps - 1
    aligned: complex
  digital_decision_feedback_equalizer:
    like: digital_linear_equalizer
    vlen: num_taps_fwd + num_taps_rev if port == 1 else 1
    history: num_taps_fwd - 1
    aligned: "''"

  variable_dummy_encoder_def variable_dummy_decoder_def: {value: "code(framebits, 1, 0)"}
  variable_repetition_encoder_def variable_repetition_decoder_def: {value: "code(framebits, rep, 0)"}
  variable_cc_encoder_def variable_cc_decoder_def:
    value: >-
      code(framebits, rate, 0 if 'TERMINATED' not in text.mode
      else k - 1 + (-rate * (k - 1) % 8 / rate if padding else 0))
  variable_ccsds_encoder_def:
    value: "{'bits': framebits, 'rate': 2, 'tail': 6 if 'TERMINATED' in text.mode else 0, 'packs': True}"
  ? variable_polar_encoder_def variable_polar_encoder_systematic_def variable_polar_decoder_sc_def
    variable_polar_decoder_sc_list_def variable_polar_decoder_sc_systematic_def
  : {value: "code(num_info_bits, block_size / num_info_bits, 0)"}
  fec_extended_encoder:
    {consume: "encoder_list['bits']", produce: frame(encoder_list) * kept, item: byte, hierarchical: true}
  fec_extended_decoder:
    {consume: frame(decoder_list) * kept, produce: "decoder_list['bits']", takes: float, item: byte, hierarchical: true}
  fec_generic_encoder: {consume: "encoder['bits']", produce: frame(encoder), takes: itype, item: otype}
  fec_generic_decoder: {consume: frame(decoder), produce: "decoder['bits']", takes: itype, item: otype}
  fec_tagged_encoder: {tag: lentagname, packet: coded_packet(encoder), takes: itype, item: otype}
  fec_tagged_decoder: {tag: lentagname, packet: "decoded(decoder, packet)", takes: itype, item: otype}
  fec_extended_tagged_encoder:
    {like: fec_extended_encoder, tag: lentagname, packet: coded_packet(encoder_list) * kept}
  fec_extended_tagged_decoder:
    {like: fec_extended_decoder, tag: lentagname, packet: "decoded(decoder_list, packet / kept)"}
  fec_puncture_xx: {consume: puncsize, produce: puncture_ones}
  fec_depuncture_bb: {consume: puncture_ones, produce: puncsize, item: byte}
  fec_encode_ccsds_27_bb: {produce: 16, item: byte}
  fec_decode_ccsds_27_fb: {consume: 16, takes: float, item: byte}
  fec_ber_bf: {takes: byte, item: float, gated: true}
  fec_bercurve_generator: {item: byte, hierarchical: true, gated: true}

  trellis_encoder_xx trellis_pccc_encoder_xx trellis_sccc_encoder_xx: {takes: "type[0]", item: "type[1]"}
  trellis_metrics_x: {consume: dim, produce: card, takes: type, item: float, unlimited: true}
  trellis_permutation: {consume: interleaver_size * syms_per_block, produce: interleaver_size * syms_per_block}
  ? trellis_viterbi_combined_xx trellis_pccc_decoder_combined_xx trellis_sccc_decoder_combined_xx
  : {consume: block_size * dim, produce: block_size, takes: type, item: out_type}
  trellis_viterbi_x: {takes: float, unknown: its rate follows from a state machine that only Python can build}
  trellis_pccc_decoder_x trellis_sccc_decoder_x: {like: trellis_viterbi_x, item: out_type}
  trellis_siso_f trellis_siso_combined_f: {like: trellis_viterbi_x, item: float}

  ? vocoder_alaw_encode_sb vocoder_ulaw_encode_sb vocoder_g721_encode_sb vocoder_g723_24_encode_sb
    vocoder_g723_40_encode_sb
  : {takes: short, item: byte}
  ? vocoder_alaw_decode_bs vocoder_ulaw_decode_bs vocoder_g721_decode_bs vocoder_g723_24_decode_bs
    vocoder_g723_40_decode_bs
  : {takes: byte, item: short}
  vocoder_cvsd_encode_sb: {consume: 8, takes: short, item: byte}
  vocoder_cvsd_decode_bs: {produce: 8, takes: byte, item: short}
  vocoder_cvsd_encode_fb: {produce: resample / 8, takes: float, item: byte, hierarchical: true}
  vocoder_cvsd_decode_bf: {produce: 8 / resample, takes: byte, item: float, hierarchical: true}
  vocoder_gsm_fr_encode_sp: {consume: 160, takes: short, item: byte, vlen: 33}
  vocoder_gsm_fr_decode_ps: {produce: 160, takes: byte, takes_vlen: 33, item: short}
  vocoder_codec2_encode_sp: {consume: codec2_samples, takes: short, item: byte, vlen: codec2_bits}
  vocoder_codec2_decode_ps: {produce: codec2_samples, takes: byte, takes_vlen: codec2_bits, item: short}
  vocoder_freedv_tx_ss vocoder_freedv_rx_ss: {item: short, variable: true}
