# Blocks that mark packets with length tags, or work on a whole packet at a time.
names:
  crc_bytes: (4 if packed else 32) * (-1 if check else 1)
  # The OFDM symbols that some data symbols fill, where each has as many carriers as the first.
  ofdm_symbols: ceil(packet / len(occupied_carriers[0])) if len(occupied_carriers) == 1 else None

grc:
  variable_header_format_default: {value: "digital.header_format_default(text.access_code, threshold)"}

  blocks_stream_to_tagged_stream: {tag: len_tag_key, marks: packet_len}
  blocks_tagged_stream_multiply_length: {tag: lengthtagname, scales: c}
  blocks_tagged_stream_align: {}
  pdu_tagged_stream_to_pdu blocks_tagged_stream_to_pdu: {tag: tag, takes: type, item: message}
  pdu_pdu_to_tagged_stream blocks_pdu_to_tagged_stream: {tag: tag, takes: message, gated: true}
  pdu_pdu_to_stream_x: {takes: message, gated: true}
  pdu_random_pdu blocks_random_pdu: {item: message, pdu: maxsize}
  digital_crc32_async_bb: {item: message, pdu: packet + (-4 if check else 4)}
  digital_crc_append: {item: message, pdu: packet + num_bits // 8}
  pdu_tags_to_pdu_x pdu_take_skip_to_pdu: {takes: type, item: message}

  blocks_tagged_stream_mux: {tag: lengthtagname, packet: sum(packets)}
  blocks_repack_bits_bb:
    tag: len_tag_key
    packet: packet * k // l if align_output else ceil(packet * k / l)
    produce: k / l
    item: byte
    steps: gradual
  digital_crc32_bb digital_crc16_bb: {tag: lengthtagname, packet: packet + crc_bytes, item: byte}
  digital_protocol_formatter_bb: {tag: len_tag_key, packet: format.header_nbits() // 8, item: byte}
  digital_packet_headergenerator_bb: {tag: len_tag_key, packet: header_formatter.header_len(), item: byte}
  digital_packet_headergenerator_bb_default: {tag: len_tag_key, packet: header_len, item: byte}
  ? digital_protocol_parser_b digital_packet_headerparser_b digital_packet_headerparser_b_default
    digital_hdlc_deframer_bp
  : {takes: byte, item: message}
  digital_hdlc_framer_pb: {takes: message, item: byte, gated: true}
  digital_burst_shaper_xx:
    tag: length_tag_name
    packet: packet + pre_padding + post_padding + (len(window) if insert_phasing else 0)
    steps: gradual
    streaming: true
  digital_correlate_access_code_xx_ts: {takes: type, gated: true}
  digital_correlate_access_code_bb_ts: {item: byte, gated: true}
  digital_correlate_access_code_ff_ts: {item: float, gated: true}
  digital_header_payload_demux:
    {takes: "[type, 'byte', 'message'][port]", vlen: items_per_symbol if output_symbols else 1, gated: true}

  digital_ofdm_carrier_allocator_cvc:
    {tag: len_tag_key, packet: ofdm_symbols + len(sync_words), item: complex, vlen: fft_len}
  digital_ofdm_cyclic_prefixer:
    tag: tagname
    packet: packet * (input_size + cp_len) + max(rolloff - 1, 0)
    produce: input_size + cp_len
    takes_vlen: input_size
    item: complex
  digital_ofdm_sync_sc_cfb: {takes: complex, item: "'byte' if port else 'float'", hierarchical: true}
  digital_ofdm_chanest_vcvc: {item: complex, vlen: len(sync_symbol1), takes_vlen: len(sync_symbol1), gated: true}
  digital_ofdm_frame_equalizer_vcvc: {item: complex, vlen: fft_len, takes_vlen: fft_len}
  digital_ofdm_serializer_vcc: {takes_vlen: fft_len, item: complex, gated: true}
  digital_ofdm_tx: {tag: packet_len_key, takes: byte, item: complex, gated: true, hierarchical: true}
  digital_ofdm_rx: {takes: complex, item: byte, gated: true, hierarchical: true}
