import struct
import zlib

import numpy as np
from gnuradio import gr


class Decoder(gr.basic_block):
    """beacon.decode."""

    def __init__(self, call_sign="CQ", payload=16, tolerance=0):
        gr.basic_block.__init__(self, "Beacon Decoder", [np.uint8], [np.uint8])
        self.sign, self.size, self.tolerance = call_sign.encode(), payload, tolerance
        self.length = len(self.sign) + 1 + payload + 4
        self.set_relative_rate(payload, self.length)
        self.set_output_multiple(payload)

    def forecast(self, noutput_items, ninputs):
        return [self.length]

    def general_work(self, inputs, outputs):
        count = min(len(inputs[0]) // self.length, len(outputs[0]) // self.size)
        packets = (inputs[0][n * self.length : (n + 1) * self.length].tobytes() for n in range(count))
        payloads = b"".join(map(self.decode, packets))
        outputs[0][: len(payloads)] = np.frombuffer(payloads, np.uint8)
        self.consume(0, count * self.length)
        return len(payloads)

    def decode(self, packet):
        wrong_bits = sum(bin(a ^ b).count("1") for a, b in zip(packet, self.sign))
        body = packet[len(self.sign) : -4]
        if wrong_bits > self.tolerance or packet[-4:] != struct.pack("<I", zlib.crc32(body)):
            return b""
        return body[1 : 1 + body[0]]
