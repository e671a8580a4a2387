# Digital television, from ETSI EN 300 744 (DVB-T), EN 302 307 (DVB-S2), EN 302 755 (DVB-T2), ATSC A/53 and
# ITU-T J.83 annex B. Few of these blocks tell GNU Radio their ratio, so they are declared as 1.
names:
  # An option such as C3_4 or GI_1_8 is a fraction.
  fraction: "lambda option: int(option.split('_')[-2].strip('CGI')) / int(option.split('_')[-1])"
  dvbt_bits: "{'qpsk': 2, '16qam': 4, '64qam': 6}[text.constellation]"
  dvbt_carriers: "{'T2k': 1512, 'T8k': 6048}[text.transmission_mode]"
  dvbt_fft: "{'T2k': 2048, 'T8k': 8192}[text.transmission_mode]"
  is_64qam: "'64' in text.constellation"

  # DVB-S2 and T2. A block has a parameter for each standard's frame size, and for each size's code rate.
  is_t2: text.standard == 'STANDARD_DVBT2'
  frame_size: text.framesize or (text.framesize1 if is_t2 else text.framesize2)
  is_normal: frame_size == 'FECFRAME_NORMAL'
  ldpc_bits: "{'FECFRAME_NORMAL': 64800, 'FECFRAME_SHORT': 16200}[frame_size]"
  rate_name: (text.rate1 if is_normal else text.rate2) if is_t2 else (text.rate3 if is_normal else text.rate5)
  # Four of the short codes are not of the rate that they are named for.
  bch_bits: >-
    {'C1_4': 3240, 'C1_2': 7200, 'C3_4': 11880, 'C4_5': 12600, 'C5_6': 13320}[rate_name]
    if not is_normal and rate_name in ('C1_4', 'C1_2', 'C3_4', 'C4_5', 'C5_6')
    else round(ldpc_bits * fraction(rate_name))
  baseband_bits: >-
    bch_bits - (168 if not is_normal else 160 if rate_name in ('C2_3', 'C5_6')
    else 128 if rate_name in ('C8_9', 'C9_10') else 192)
  cell_bits: >-
    {'MOD_QPSK': 2, 'MOD_8PSK': 3, 'MOD_8APSK': 3, 'MOD_16APSK': 4, 'MOD_8_8APSK': 4, 'MOD_32APSK': 5,
    'MOD_4_12_16APSK': 5, 'MOD_4_8_4_16APSK': 5, 'MOD_64APSK': 6, 'MOD_8_16_20_20APSK': 6, 'MOD_4_12_20_28APSK': 6,
    'MOD_256APSK': 8, 'MOD_16QAM': 4, 'MOD_64QAM': 6, 'MOD_256QAM': 8}[text.constellation]
  cells: ldpc_bits // cell_bits
  s2_pilots: (cells // 90 - 1) // 16 * 36 if text.pilots == 'PILOTS_ON' else 0
  t2_fft: >-
    1024 * int((text.fftsize or
    (text.fftsize1 if text.version == 'VERSION_111' or 'LITE' not in text.preamble2 else text.fftsize2))
    .split('_')[1].strip('K'))
  t2_symbols: numdatasyms + max(16384 // t2_fft, 1)

grc:
  dtv_dvbt_energy_dispersal: {consume: 1504 * nsize, item: byte, vlen: 1504 * nsize, declared: 1 / (12032 * nsize)}
  dtv_dvbt_energy_descramble: {produce: 188 * nsize, takes_vlen: 188 * nsize, item: byte, variable: true}
  dtv_dvbt_reed_solomon_enc: {item: byte, takes_vlen: blocks * (k - s), vlen: blocks * (n - s)}
  dtv_dvbt_reed_solomon_dec: {item: byte, takes_vlen: blocks * (n - s), vlen: blocks * (k - s)}
  dtv_dvbt_convolutional_interleaver: {produce: blocks * I, item: byte, takes_vlen: blocks * I}
  dtv_dvbt_convolutional_deinterleaver: {consume: blocks * I, item: byte, vlen: blocks * I, multiple: 2}
  dtv_dvbt_inner_coder:
    consume: noutput * dvbt_bits * fraction(text.code_rate) / (8 * ninput)
    takes_vlen: ninput
    item: byte
    vlen: noutput
    multiple: 4
    declared: 1
  dtv_dvbt_viterbi_decoder:
    {produce: dvbt_bits * fraction(text.code_rate) / 8, takes: byte, item: type, variable: true}
  ? dtv_dvbt_bit_inner_interleaver dtv_dvbt_bit_inner_deinterleaver dtv_dvbt_symbol_inner_interleaver
  : {item: byte, takes_vlen: dvbt_carriers, vlen: dvbt_carriers}
  dtv_dvbt_map: {takes: byte, item: complex, takes_vlen: dvbt_carriers, vlen: dvbt_carriers}
  dtv_dvbt_demap: {takes: complex, item: byte, takes_vlen: dvbt_carriers, vlen: dvbt_carriers}
  dtv_dvbt_reference_signals: {item: complex, takes_vlen: dvbt_carriers, vlen: dvbt_fft}
  dtv_dvbt_demod_reference_signals: {item: complex, takes_vlen: dvbt_fft, vlen: dvbt_carriers, variable: true}
  dtv_dvbt_ofdm_sym_acquisition: {consume: fft_length + cp_length, takes: complex, vlen: fft_length, variable: true}

  # In the high-efficiency mode each packet's sync byte is dropped.
  dtv_dvb_bbheader_bb:
    consume: (baseband_bits - 80) / 8 * (188 / 187 if is_t2 and text.mode == 'INPUTMODE_HIEFF' else 1)
    produce: baseband_bits
    item: byte
    steps: gradual
    multiple: baseband_bits
    declared: 1
    variable: is_t2 and text.inband == 'INBAND_ON'
  dtv_dvb_bbscrambler_bb: {consume: baseband_bits, produce: baseband_bits, item: byte}
  dtv_dvb_bch_bb: {consume: baseband_bits, produce: bch_bits, item: byte, declared: 1}
  dtv_dvb_ldpc_bb: {consume: bch_bits, produce: ldpc_bits, item: byte, declared: 1}
  dtv_dvbs2_interleaver_bb dtv_dvbt2_interleaver_bb: {consume: ldpc_bits, produce: cells, item: byte, declared: 1}
  dtv_dvbs2_modulator_bc:
    {produce: 2 if text.interpolation == 'INTERPOLATION_ON' else 1, takes: byte, item: complex, multiple: 2, declared: 1}
  # It gives two samples a symbol.
  dtv_dvbs2_physical_cc: {consume: cells, produce: 2 * (90 + cells + s2_pilots), item: complex, declared: 1}
  dtv_dvbt2_modulator_bc: {consume: cells, produce: cells, takes: byte, item: complex}
  dtv_dvbt2_cellinterleaver_cc: {consume: cells * fecblocks, produce: cells * fecblocks, item: complex}
  dtv_dvbt2_framemapper_cc dtv_dvbt2_freqinterleaver_cc dtv_dvbt2_miso_cc:
    {item: complex, unknown: "the cells in a DVB-T2 frame follow from tables of pilots, which crx lacks"}
  dtv_dvbt2_pilotgenerator_cc: {like: dtv_dvbt2_framemapper_cc, vlen: t2_fft}
  dtv_dvbt2_paprtr_cc: {consume: t2_symbols, produce: t2_symbols, item: complex, takes_vlen: t2_fft, vlen: t2_fft}
  dtv_dvbt2_p1insertion_cc:
    consume: round(t2_symbols * t2_fft * (1 + fraction(text.guardinterval)))
    produce: round(t2_symbols * t2_fft * (1 + fraction(text.guardinterval))) + 2048
    item: complex
    declared: 1

  dtv_atsc_pad: {consume: 188, item: byte, vlen: 256}
  dtv_atsc_randomizer dtv_atsc_rs_encoder dtv_atsc_interleaver: {item: byte, takes_vlen: 256, vlen: 256}
  dtv_atsc_trellis_encoder: {like: dtv_atsc_randomizer, vlen: 1024, multiple: 12}
  dtv_atsc_field_sync_mux:
    {consume: 312, produce: 313, item: byte, takes_vlen: 1024, vlen: 1024, steps: gradual, declared: 1}
  dtv_atsc_fpll: {takes: complex, item: float}
  dtv_atsc_rx_filter: {produce: sps * 4500000 / 286 * 684 / rate, item: complex, steps: gradual, hierarchical: true}
  dtv_atsc_rx: {takes: complex, item: byte, gated: true, hierarchical: true}
  dtv_atsc_sync: {item: float, vlen: 832, gated: true}
  # The second port of each of these carries a segment's place in its field.
  dtv_atsc_fs_checker:
    {takes_vlen: 832, item: "'short' if port else 'float'", vlen: 2 if port else 832, variable: true}
  dtv_atsc_equalizer:
    {like: dtv_atsc_fs_checker, takes: "'short' if port else 'float'", takes_vlen: 2 if port else 832,
     consume: 313, produce: 312, steps: gradual}
  dtv_atsc_viterbi_decoder:
    {takes: "'short' if port else 'float'", takes_vlen: 2 if port else 832,
     item: "'short' if port else 'byte'", vlen: 2 if port else 207, multiple: 12}
  dtv_atsc_deinterleaver:
    {takes: "'short' if port else 'byte'", takes_vlen: 2 if port else 207,
     item: "'short' if port else 'byte'", vlen: 2 if port else 207}
  dtv_atsc_rs_decoder: {like: dtv_atsc_deinterleaver, vlen: 2 if port else 188}
  dtv_atsc_derandomizer: {like: dtv_atsc_deinterleaver, takes_vlen: 2 if port else 188, vlen: 188}
  dtv_atsc_depad: {produce: 188, item: byte, takes_vlen: 188}

  dtv_catv_transport_framing_enc_bb: {consume: 188, produce: 188, item: byte}
  dtv_catv_reed_solomon_enc_bb: {consume: 122, produce: 128, item: byte, declared: 1}
  dtv_catv_randomizer_bb: {item: byte}
  dtv_catv_frame_sync_enc_bb:
    {consume: 7680 if is_64qam else 11264, produce: 53802 if is_64qam else 78888, item: byte, declared: 1}
  dtv_catv_trellis_enc_bb:
    {consume: 28 if is_64qam else 228, produce: 5 if is_64qam else 30, item: byte, declared: 1}
