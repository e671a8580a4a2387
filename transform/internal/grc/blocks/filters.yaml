# Filters, resamplers, transforms, analogue modems and channel models.
names:
  # The taps that a block designs for itself, from its own parameters.
  designed_taps: len(firdes.low_pass(1, samp_rate, 1, width, win, beta))
  rrc_taps: int(ntaps) | 1
  interpolates: "'interp' in type"
  # A filter that works by FFT gives this many items at a time.
  fft_block: "lambda taps: 2 * 2 ** ceil(log2(taps)) - taps + 1"
  # A rational resampler with no taps reduces its ratio, and designs a Kaiser filter for it.
  resampler_taps: >-
    ceil(len(taps) / interp) if text.taps and taps
    else ceil(len(firdes.low_pass(1, interp / gcd(interp, decim), 1, resampler_width, window.WIN_KAISER, 7))
    / (interp / gcd(interp, decim)))
  resampler_width: min(interp / decim, 1) * (0.5 - (fbw if text.fbw and fbw else 0.4))

grc:
  # All four have the same length.
  ? variable_low_pass_filter_taps variable_high_pass_filter_taps variable_band_pass_filter_taps
    variable_band_reject_filter_taps
  : {value: "firdes.low_pass(1, samp_rate, 1, width, win, beta)"}
  variable_rrc_filter_taps: {value: "firdes.root_raised_cosine(gain, samp_rate, sym_rate, alpha, ntaps)"}

  fir_filter_xxx: {consume: decim, takes: "type[0]", item: "type[1]", history: "max(len(taps) - 1, 0)", aligned: float}
  freq_xlating_fir_filter_xxx: {consume: decim, takes: "type[0]", item: "type[1]", history: "max(len(taps) - 1, 0)"}
  interp_fir_filter_xxx:
    {produce: interp, takes: "type[0]", item: "type[1]", history: "max(ceil(len(taps) / interp) - 1, 0)"}
  low_pass_filter high_pass_filter band_pass_filter band_reject_filter:
    consume: 1 if interpolates else decim
    produce: interp if interpolates else 1
    takes: type[-3]
    item: type[-2]
    history: ceil(designed_taps / (interp if interpolates else 1)) - 1
    aligned: "'' if interpolates else 'float'"
    expects: samp_rate / (interp if interpolates else 1)
  root_raised_cosine_filter:
    {like: low_pass_filter, history: ceil(rrc_taps / (interp if interpolates else 1)) - 1, expects: 0}
  fft_filter_xxx: {consume: decim, takes: "type[0]", item: "type[1]", multiple: fft_block(len(taps))}
  filter_fft_low_pass_filter: {like: fft_filter_xxx, multiple: fft_block(designed_taps)}
  filter_fft_rrc_filter: {like: fft_filter_xxx, multiple: fft_block(rrc_taps)}
  freq_xlating_fft_filter_ccc: {consume: decim, item: complex, multiple: fft_block(len(taps)), hierarchical: true}
  dc_blocker_xx iir_filter_xxx: {takes: "type[0]", item: "type[1]"}
  hilbert_fc: {takes: float, item: complex, history: num_taps // 2 * 2, aligned: float}
  filter_delay_fc: {takes: float, item: complex, history: len(taps) - 1, aligned: float}
  filterbank_vcvcf: {item: complex, vlen: len(taps), takes_vlen: len(taps)}

  # It keeps its taps' history itself, so GNU Radio does not make room for that.
  rational_resampler_xxx rational_resampler_base_xxx:
    produce: interp / decim
    takes: type[0]
    item: type[1]
    steps: gradual
    needs: max(int(2 * decim / interp) + resampler_taps - 1, 1)
  pfb_arb_resampler_xxx: {produce: rrate, takes: "type[0]", item: "type[1]", steps: gradual, hierarchical: true}
  mmse_resampler_xx:
    {consume: resamp_ratio, takes: "'float' if port else type", steps: gradual, needs: ceil(resamp_ratio) + 8}
  ival_decimator: {consume: 2 * decimation, produce: 2, item: datatype}
  pfb_decimator_ccf: {consume: decim, item: complex, hierarchical: true}
  pfb_interpolator_ccf: {produce: interp, item: complex, hierarchical: true}
  pfb_channelizer_ccf: {consume: nchans / osr, item: complex, hierarchical: true}
  pfb_channelizer_hier_ccf: {consume: nchans, item: complex, hierarchical: true}
  pfb_synthesizer_ccf: {produce: numchans, item: complex}

  fft_vxx: {takes: type, takes_vlen: fft_size, item: complex, vlen: fft_size}
  goertzel_fc: {consume: len, takes: float, item: complex}
  logpwrfft_x:
    consume: fft_size * max(1, round(sample_rate / fft_size / frame_rate))
    takes: type
    item: float
    vlen: fft_size
    steps: gradual
    declared: 1 / fft_size
    hierarchical: true

  analog_quadrature_demod_cf: {takes: complex, item: float, history: 1, aligned: complex}
  analog_pll_freqdet_cf analog_fmdet_cf: {takes: complex, item: float}
  analog_fm_deemph analog_fm_preemph analog_standard_squelch channels_quantizer: {item: float, hierarchical: true}
  analog_pwr_squelch_xx: {produce: 1, gated: gate}
  analog_ctcss_squelch_ff: {produce: 1, item: float, gated: gate}
  analog_dpll_bb blocks_regenerate_bb: {item: byte}
  analog_cpfsk_bc: {produce: samples_per_symbol, takes: byte, item: complex}
  analog_wfm_rcv analog_wfm_rcv_pll:
    {consume: audio_decimation, takes: complex, item: float, expects: quad_rate, hierarchical: true}
  analog_nbfm_rx: {like: analog_wfm_rcv, consume: quad_rate // audio_rate}
  analog_am_demod_cf analog_fm_demod_cf: {like: analog_wfm_rcv, consume: audio_decim, expects: chan_rate}
  analog_wfm_tx analog_nbfm_tx:
    {produce: quad_rate // audio_rate, takes: float, item: complex, expects: audio_rate, hierarchical: true}

  channels_channel_model: {consume: epsilon, item: complex, steps: gradual, hierarchical: true, tags: any}
  channels_channel_model2:
    {like: channels_channel_model, takes: "'float' if port else 'complex'", variable: true}
  channels_sro_model: {item: complex, variable: true}
  channels_dynamic_channel_model: {item: complex, variable: true, hierarchical: true}
  channels_selective_fading_model*: {item: complex, history: ntaps - 1}
  ? channels_impairments channels_amp_bal channels_phase_bal channels_iqbal_gen channels_phase_noise_gen
    channels_distortion_* channels_conj_fs_iqcorr
  : {item: complex, hierarchical: true}
