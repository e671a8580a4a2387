"""Puts plain blocks in the place of a flowgraph's displays, widgets, hardware and output files."""
import re

from gnuradio.grc.core import Constants

DISPLAY = re.compile(r"qtgui_|wxgui_|video_sdl_|fosphor_|notebook$")
HARDWARE = re.compile(r"audio_|uhd_usrp_|soapy_|iio_|pluto_|osmosdr_|rtlsdr_|limesdr_|funcube")
WIDGET = re.compile(r"variable_(qtgui|function_probe|slider|chooser|check_box|text_box|static_text)")
RATE = re.compile(r"s(amp(le)?)?_?rate")
# A snippet's call that sizes a buffer. The rest of a snippet may need what has been replaced, and is not run.
SIZING = re.compile(r"^self\.(\w+)\.set_m(?:in|ax)_output_buffer\(.*\)", re.M)


def entry(name, kind, **parameters):
    texts = {key: str(value) for key, value in parameters.items()}
    return {"name": name, "id": kind, "parameters": texts, "states": {"state": "enabled"}}


class Changes:
    """Makes the changes to a flowgraph's data, and keeps a record of them."""

    def __init__(self, data):
        self.data = data
        self.replaced, self.stand_ins, self.sizing = [], {}, []
        self.ends = {}  # the new block and port for each (name, port, is_input) of one that has gone
        self.added, self.links = [], []
        self.input_names = {}  # how an arc's name gives each input of a stand-in, as stored configurations have it

    def make(self, graph):
        gone = set()
        written = {block["name"]: block for block in self.data["blocks"]}
        for block in graph.blocks:
            if block.name in written and self.replace(block, written[block.name]):
                gone.add(block.name)
        self.data["blocks"] = [block for block in self.data["blocks"] if block["name"] not in gone] + self.added
        self.sizing = [statement for name, statement in self.sizing if name not in gone]

        for source, out, sink, into in self.data["connections"]:
            source, out = self.ends.get((source, out, False), (source, out))
            sink, into = self.ends.get((sink, into, True), (sink, into))
            if source not in gone and sink not in gone:
                self.links.append([source, out, sink, into])
        self.data["connections"] = self.links

    def after_building(self, top):
        for statement in self.sizing:
            exec(statement, {"self": top})
        return top

    def replace(self, block, written):
        """Reports whether a block is to go."""
        parameters = written["parameters"]
        is_display = DISPLAY.match(block.key)
        writes_file = "file" in block.key and block.key.endswith("_sink") and not block.is_dummy_block
        if WIDGET.match(block.key) or is_display and block.is_variable:
            value = parameters.get("value", 0)
            if not block.is_dummy_block and "value" in block.params:
                value = block.params["value"].to_code()
            self.added.append(entry(block.name, "variable", value=value))
        elif block.key == "snippet":
            if parameters.get("section") == "main_after_init":
                self.sizing += [(match[1], match[0]) for match in SIZING.finditer(parameters.get("code", ""))]
        elif block.is_dummy_block and str(written["states"].get("state")) in ("bypassed", "2"):
            self.bypass(block.name)
        elif is_display or HARDWARE.match(block.key) or writes_file:
            has_streams = self.add_stand_ins(block, parameters)
            if has_streams and not is_display:
                self.replaced.append(block.name)
        else:
            return False
        return True

    def bypass(self, name):
        for source, out, sink, into in self.data["connections"]:
            if sink == name:
                self.ends[name, into, False] = source, out

    def add_stand_ins(self, block, parameters):
        """A block's inputs go to one sink, so that they are still taken in step."""
        rate = next((text for key, text in parameters.items() if RATE.fullmatch(key)), None)
        if rate is None and not block.is_dummy_block:
            rate = next((p.get_value() for key, p in block.params.items() if RATE.fullmatch(key)), None)
        if not HARDWARE.match(block.key):
            rate = None
        inputs, outputs = self.stream_ports(block, block.sinks), self.stream_ports(block, block.sources)
        sink = block.name + "_port0"
        for i, (port, kind, length) in enumerate(inputs):
            items = {"type": "byte", "vlen": Constants.TYPE_TO_SIZEOF[kind] * length}
            if i == 0:
                self.add(entry(sink, "blocks_null_sink", num_inputs=len(inputs), **items))
            self.ends[block.name, port, True] = sink, str(i)
            self.input_names[sink, i] = f"{block.name}_port{port}:0"
            if rate is not None:
                clock = f"{block.name}_port{port}_dac"
                self.add(entry(clock, "blocks_throttle", samples_per_second=rate, **items))
                self.links.append([clock, "0", sink, str(i)])
                self.ends[block.name, port, True] = clock, "0"
        for port, kind, length in outputs:
            self.add_source(block.name, port, kind, length, rate, parameters)
        return bool(inputs or outputs)

    def add_source(self, owner, port, kind, length, rate, parameters):
        items = {"type": "byte", "vlen": Constants.TYPE_TO_SIZEOF[kind] * length}
        name = f"{owner}_port{port}"
        if kind in ("complex", "fc32", "float") and length == 1:
            block = entry(name, "analog_fastnoise_source_x", type=kind.replace("fc32", "complex"), amp=0.1)
        else:
            block = entry(name, "blocks_null_source", **items)
        if rate is not None:
            self.add(block)
            block = entry(name + "_adc", "blocks_throttle", samples_per_second=rate, **items)
            self.links.append([name, "0", block["name"], "0"])
        block["parameters"].update({key: parameters[key] for key in ("minoutbuf", "maxoutbuf") if key in parameters})
        self.add(block, owner)
        self.ends[owner, port, False] = block["name"], "0"

    def add(self, block, owner=None):
        self.added.append(block)
        self.stand_ins[block["name"]] = owner

    def stream_ports(self, block, ports):
        """Returns the key, type and vector length of each that has a stream."""
        found = []
        for port in ports:
            connections = list(port.connections())
            if not connections or not port.key.isdigit():
                continue
            typed = port
            if block.is_dummy_block:  # it has no definition, so its type is that of the other end
                typed = connections[0].source_port if port.is_sink else connections[0].sink_port
            if typed.domain == "stream":
                is_typed = Constants.TYPE_TO_SIZEOF.get(typed.dtype) and not typed.parent_block.is_dummy_block
                found.append((port.key, typed.dtype, typed.vlen) if is_typed else (port.key, "complex", 1))
        return found
