import struct
import zlib

import numpy as np
from gnuradio import gr


class Encoder(gr.basic_block):
    """beacon.encode, for whole packets only."""

    def __init__(self, call_sign="CQ", payload=16):
        gr.basic_block.__init__(self, "Beacon Encoder", [np.uint8], [np.uint8])
        self.sign, self.size = call_sign.encode(), payload
        self.length = len(self.sign) + 1 + payload + 4
        self.set_relative_rate(self.length, payload)
        self.set_output_multiple(self.length)

    def forecast(self, noutput_items, ninputs):
        return [self.size]

    def general_work(self, inputs, outputs):
        count = min(len(inputs[0]) // self.size, len(outputs[0]) // self.length)
        for n in range(count):
            body = bytes([self.size]) + inputs[0][n * self.size : (n + 1) * self.size].tobytes()
            packet = self.sign + body + struct.pack("<I", zlib.crc32(body))
            outputs[0][n * self.length : (n + 1) * self.length] = np.frombuffer(packet, np.uint8)
        self.consume(0, count * self.size)
        return count * self.length
