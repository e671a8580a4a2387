"""Opens a top_block's hierarchical blocks, and finds the traffic of each stream."""
import math
from collections import namedtuple
from fractions import Fraction

from gnuradio import gr

from sizing import DEFAULT_BYTES

Edge = namedtuple("Edge", "source out sink into")
MOST_ITEMS = 1 << 20  # in an iteration, on one stream
wires = {}  # by the id of the block that made the connection


def record(connect):
    def recording(self, *points):
        ends = [p if isinstance(p, tuple) else (p, 0) for p in points]
        wires.setdefault(id(self), []).extend(Edge(*a, *b) for a, b in zip(ends, ends[1:]))
        return connect(self, *points)
    return recording


gr.hier_block2.connect = record(gr.hier_block2.connect)
gr.top_block.connect = record(gr.top_block.connect)


class Graph:
    """A built flowgraph. A hierarchical block written in C++ cannot be opened, and stays whole."""

    def __init__(self, loaded):
        wires.clear()
        self.top = loaded.build()
        self.replaced, self.minoutbuf, self.stand_ins = loaded.replaced, loaded.minoutbuf, loaded.stand_ins
        self.input_names = loaded.input_names
        self.blocks, self.names, self.edges = {}, {}, {}
        paths = list(self.visit([self.top], ""))
        for path in paths:
            self.join(path)
        wires.clear()
        if not self.edges:
            raise ValueError("the flowgraph has no stream connections")
        self.containers = [path[-1] for path in paths if len(path) == 2]
        self.clocks = {name: block.sample_rate() for name, block in self.throttles().items()}

    def visit(self, path, prefix):
        """Names the blocks, and yields the path to each container."""
        inside = wires.get(id(path[-1]), [])
        known = {id(value): key.lstrip("_") if prefix else key for key, value in vars(path[-1]).items()}
        for block in (b for e in inside for b in (e.source, e.sink)):
            if block is path[-1] or id(block) in self.names:
                continue
            name = prefix + known.get(id(block), block.name().split("<")[0])
            while name in self.names.values():
                name += "'"
            self.names[id(block)] = name
            if id(block) not in wires:
                self.blocks[name] = block
        for block in {id(b): b for e in inside for b in (e.source, e.sink) if id(b) in wires and b is not path[-1]}.values():
            yield from self.visit(path + [block], self.names[id(block)] + "/")
        yield path

    def join(self, path):
        for edge in wires.get(id(path[-1]), []):
            origin = self.origin(path, edge) if id(edge.sink) not in wires else None
            if origin:
                found = Edge(self.names[id(origin.source)], origin.out, self.names[id(edge.sink)], edge.into)
                into = self.input_names.get((found.sink, found.into), f"{found.sink}:{found.into}")
                self.edges[f"{found.source}:{found.out}->{into}"] = found

    def origin(self, path, edge):
        """Follows a stream back through the walls of hierarchical blocks."""
        while edge and id(edge.source) in wires:
            wall, port = edge.source, edge.out
            path = path[:-1] if wall is path[-1] else path + [wall]
            edge = next((e for e in wires[id(path[-1])] if e.sink is wall and e.into == port), None)
        return edge

    def plain(self, name):
        return hasattr(self.blocks[name], "nitems_written")

    def owner(self, name):
        """Returns the file's block whose settings size a block's buffers, or None."""
        outermost = name.partition("/")[0]
        return self.stand_ins.get(outermost, outermost)

    def shown(self, name):
        """Returns the name by which the user knows a block."""
        return name.rpartition("_port")[0] if name in self.stand_ins else name

    def item_bytes(self, edge):
        return self.blocks[edge.source].output_signature().sizeof_stream_item(edge.out)

    def written(self, edge):
        return self.blocks[edge.source].nitems_written(edge.out) if self.plain(edge.source) else self.read(edge)

    def read(self, edge):
        if self.plain(edge.sink):
            return self.blocks[edge.sink].nitems_read(edge.into)
        return self.written(edge) if self.plain(edge.source) else 0

    def queued(self, edge):
        return max(self.written(edge) - self.read(edge), 0)

    def size(self, edge):
        """Returns the items of a stream's buffer, once the flowgraph has started."""
        items = self.blocks[edge.source].max_output_buffer(edge.out) if self.plain(edge.source) else 0
        return items if items > 0 else max(DEFAULT_BYTES // self.item_bytes(edge), 2)

    def is_full(self, edge):
        """Reports whether a stream has too little room for its producer to go on."""
        if not self.plain(edge.source) or not self.plain(edge.sink):
            return False  # a hierarchical block in C++ does not say what it has moved
        source = self.blocks[edge.source]
        kept = self.blocks[edge.sink].history() - 1
        room = self.size(edge) - 1 - kept - self.queued(edge)
        return room < max(source.output_multiple(), source.min_noutput_items())

    def is_done(self, name):
        return self.plain(name) and self.blocks[name].detail().done()

    def parts(self):
        """Returns the edges of each connected part."""
        part_of = {name: [name] for name in self.blocks}
        for edge in self.edges.values():
            kept, merged = part_of[edge.source], part_of[edge.sink]
            if kept is not merged:
                kept += merged
                part_of.update(dict.fromkeys(merged, kept))
        parts = {}
        for edge in self.edges.values():
            parts.setdefault(part_of[edge.source][0], []).append(edge)
        return list(parts.values())

    def throttles(self):
        return {name: block for name, block in self.blocks.items() if block.name() == "throttle"}

    def ratio(self, name, known, other):
        """Items on one stream of a block for each on another: as declared, unless a run shows otherwise."""
        block, declared = self.blocks[name], Fraction(1)
        if self.plain(name) and (known.sink == name) != (other.sink == name) and block.relative_rate() > 0:
            declared = Fraction(block.relative_rate()).limit_denominator(4096) or declared
            declared = declared if known.sink == name else 1 / declared
        a, b = (self.read(e) if e.sink == name else self.written(e) for e in (known, other))
        unseen = 0 if self.plain(name) else 65536  # items that may be waiting inside it
        if min(a, b) < 100 or abs(b - a * declared) < 0.05 * b + unseen:
            return declared
        for terms in (1, 10, 100, 10000):  # the simplest fraction that fits
            near = Fraction(max(a, b), min(a, b)).limit_denominator(terms)
            if abs(near * min(a, b) / max(a, b) - 1) < 0.01:
                break
        return near if b > a else 1 / near

    def components(self):
        """Yields each connected part's items in an iteration, by stream. It needs a finished run."""
        left = dict(self.edges)
        while left:
            queue = [next(iter(left))]
            flow = {queue[0]: Fraction(1)}
            del left[queue[0]]
            for at in queue:
                known = self.edges[at]
                for key, other in list(left.items()):
                    shared = {known.source, known.sink} & {other.source, other.sink}
                    if shared:
                        flow[key] = flow[at] * (1 if known[:2] == other[:2] else self.ratio(min(shared), known, other))
                        queue.append(key)
                        del left[key]
            times = min(math.lcm(*(f.denominator for f in flow.values())), MOST_ITEMS / max(flow.values()))
            yield {key: max(round(f * times), 1) for key, f in flow.items()}
