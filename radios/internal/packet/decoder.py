import struct
import zlib

import numpy as np
from gnuradio import gr

ACCESS_CODE = np.unpackbits(np.frombuffer(bytes.fromhex("ACDDA4E2F28C20FC"), np.uint8)).tobytes()


class Decoder(gr.basic_block):
    """Finds crx's packets at any bit offset, and yields the payloads whose CRC holds."""

    def __init__(self, payload=256):
        gr.basic_block.__init__(self, "Packet Decoder", [np.uint8], [np.uint8])
        self.set_relative_rate(payload, payload + 16)
        self.size, self.crx_good, self.crx_damaged = payload, 0, 0
        self.crx_on_heard = None  # if set, it is given each packet's payload and CRC
        self.bits, self.ready = b"", b""

    def forecast(self, noutput_items, ninputs):
        return [0 if self.ready else 1]

    def general_work(self, inputs, outputs):
        if not self.ready:
            self.bits += np.unpackbits(inputs[0]).tobytes()
            self.consume(0, len(inputs[0]))
            self.ready = b"".join(self.payloads())
        count = min(len(self.ready), len(outputs[0]))
        outputs[0][:count] = np.frombuffer(self.ready[:count], np.uint8)
        self.ready = self.ready[count:]
        return count

    def read(self, at, count):
        return np.packbits(np.frombuffer(self.bits[at : at + 8 * count], np.uint8)).tobytes()

    def payloads(self):
        at = self.bits.find(ACCESS_CODE)
        while 0 <= at <= len(self.bits) - 96:
            length, again = struct.unpack(">HH", self.read(at + 64, 4))
            if length == again and 4 <= length <= self.size + 4:
                if at + 96 + 8 * length > len(self.bits):
                    break
                body = self.read(at + 96, length)
                if self.crx_on_heard:
                    self.crx_on_heard(body)
                if body[-4:] == struct.pack("<I", zlib.crc32(body[:-4])):
                    self.crx_good += 1
                    at += 32 + 8 * length
                    yield body[:-4]
                else:
                    self.crx_damaged += 1
            at = self.bits.find(ACCESS_CODE, at + 64)
        self.bits = self.bits[at:] if at >= 0 else self.bits[-63:]
