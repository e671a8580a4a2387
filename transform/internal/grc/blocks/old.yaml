# Blocks of GNU Radio 3.7 and before. One whose name only changed its prefix, as gr_add_xx did, needs no row.
grc:
  wxgui_*: {display: true}
  wxgui_constellationsink2: {display: true, takes: complex}
  wxgui_histosink2: {display: true, takes: float}

  # These send each stream that they do not pass to a null sink of its own.
  blks2_selector: {like: blocks_selector, gated: port != output_index, unlimited: false, hierarchical: true}
  blks2_valve: {produce: 1, gated: open, hierarchical: true}
  blks2_tcp_source blks2_tcp_sink: {}
  blks2_packet_encoder: {takes: type, item: byte, gated: true, hierarchical: true}
  blks2_packet_decoder: {takes: byte, gated: true, hierarchical: true}
  blks2_error_rate: {takes: byte, item: float, gated: true, hierarchical: true}
  digital_ofdm_mod: {takes: type, item: complex, gated: true, hierarchical: true}
  digital_ofdm_demod: {takes: complex, gated: true, hierarchical: true}
  digital_dxpsk_mod: {like: digital_psk_mod, produce: samples_per_symbol * (8 if type == 'dbpsk' else 4)}
  digital_dxpsk_demod: {like: digital_psk_demod, produce: 1 if type == 'dbpsk' else 2}
  digital_mpsk_receiver_cc: {consume: omega, item: complex, variable: true}
  digital_simple_framer: {consume: payload_bytesize, produce: payload_bytesize + 10, item: byte}
  digital_simple_correlator: {takes: float, item: byte, gated: true}

  fractional_resampler_xx: {like: mmse_resampler_xx}
  fractional_interpolator_xx mmse_interpolator_xx: {like: mmse_resampler_xx, consume: interp_ratio, needs: 9}
  pfb_arb_resampler_ccf: {like: pfb_arb_resampler_xxx, produce: rate, takes: complex, item: complex}
  random_source_x: {like: analog_random_source_x}
  const_source_x: {like: analog_const_source_x}
  gr_kludge_copy: {}
  gr_iir_filter_ffd iir_filter_ffd: {item: float}
  gr_dc_blocker: {like: dc_blocker_xx}
  blocks_message_sink: {takes: type, item: message}
  blocks_message_source blocks_message_burst_source: {takes: message, gated: true}
  uhd_single_usrp_* uhd_multi_usrp_*: {clock: samp_rate, hardware: true}
  gr_channel_model: {like: channels_channel_model}
  gr_fft_vxx: {like: fft_vxx}
  blks2_logpwrfft_x: {like: logpwrfft_x}
  fcd_source_c: {item: complex, clock: 96000, hardware: true}
  fcdproplus_fcdproplus funcube_fcdpp: {item: complex, clock: 192000, hardware: true}
