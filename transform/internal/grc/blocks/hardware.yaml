# Sound cards and radios, each of which keeps time by a clock of its own.
grc:
  audio_source audio_sink: {item: float, clock: samp_rate, hardware: true}
  soapy_* uhd_usrp_source: {clock: samp_rate, hardware: true}
  # With a length tag it sends bursts, and is idle between them.
  uhd_usrp_sink: {clock: "0 if text.len_tag_name.strip('\"\\'') else samp_rate", hardware: true}
  osmosdr_* rtlsdr_*: {item: complex, clock: sample_rate, hardware: true}
  limesdr_source limesdr_sink: {item: complex, clock: samp_rate, hardware: true}
  ? iio_pluto_source iio_pluto_sink iio_fmcomms2_source iio_fmcomms2_sink
  : {item: "text.type or 'complex'", clock: samplerate, hardware: true}
  iio_fmcomms5_source iio_fmcomms5_sink pluto_source pluto_sink: {item: complex, clock: samplerate, hardware: true}
  iio_device_source iio_device_sink: {item: short}
  iio_attr_source: {item: "['f64', 'f32', 's64', 's32', 's8'][int(type)]"}

  # Links between RFNoC blocks lie within the device, and have no buffer of GNU Radio's.
  uhd_rfnoc_* uhd_fpga_*: {item: message}
  uhd_rfnoc_rx_streamer: {takes: message, item: output_type}
  uhd_rfnoc_tx_streamer: {takes: input_type, item: message}
