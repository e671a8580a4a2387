import struct
import zlib

import numpy as np
from gnuradio import gr

ACCESS_CODE = bytes.fromhex("ACDDA4E2F28C20FC")


class Encoder(gr.basic_block):
    """Frames crx's packets. total is the payload's length in bytes, or 0 if it has no end."""

    def __init__(self, payload=256, total=0):
        gr.basic_block.__init__(self, "Packet Encoder", [np.uint8], [np.uint8])
        self.set_relative_rate(payload + 16, payload)
        self.size, self.left, self.crx_sent = payload, total or -1, 0
        self.crx_on_sent = None  # if set, it is given each packet's payload and CRC
        self.noise = np.random.default_rng(1)
        self.held, self.ready = b"", self.noise.bytes(256)  # a lead-in for the receiver's loops

    def forecast(self, noutput_items, ninputs):
        return [0 if self.ready else 1]

    def general_work(self, inputs, outputs):
        if not self.ready:
            data = inputs[0][: len(outputs[0])].tobytes()
            self.consume(0, len(data))
            self.frame(data)
        count = min(len(self.ready), len(outputs[0]))
        outputs[0][:count] = np.frombuffer(self.ready[:count], np.uint8)
        self.ready = self.ready[count:]
        return count

    def frame(self, data):
        self.left -= len(data)
        data, ended = self.held + data, self.left == 0 and bool(data)
        whole = len(data) if ended else len(data) // self.size * self.size
        packets, self.held = [], data[whole:]
        for at in range(0, whole, self.size):
            body = data[at : min(at + self.size, whole)]
            length = struct.pack(">H", len(body) + 4)
            body += struct.pack("<I", zlib.crc32(body))
            packets.append(ACCESS_CODE + 2 * length + body)
            if self.crx_on_sent:
                self.crx_on_sent(body)
        self.crx_sent += len(packets)
        self.ready = b"".join(packets) + self.noise.bytes(256)[: 256 * ended]  # a tail, to flush the filters
