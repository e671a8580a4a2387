"""Reads the meters of a running flowgraph. docs/meters.md defines them."""
import collections
import os
import statistics
import time

from gnuradio import blocks, gr


def mapped_bytes():
    """GNU Radio maps each buffer twice, shared. This sees those inside C++ blocks too."""
    if not os.path.exists("/proc/self/maps"):
        return 0
    with open("/proc/self/maps") as maps:
        ranges = [line.split()[0].split("-") for line in maps if " rw-s " in line]
    return sum(int(end, 16) - int(begin, 16) for begin, end in ranges) // 2


def with_field(graph, field):
    """Returns the Python blocks that have an attribute of their own."""
    return [block for block in graph.blocks.values() if field in getattr(block, "__dict__", {})]


def totals(graph):
    plain = {name: block for name, block in graph.blocks.items() if graph.plain(name)}
    senders = {edge.source for edge in graph.edges.values()}
    tick = gr.high_res_timer_tps()
    reply = {
        "allocated": {key: graph.size(edge) for key, edge in graph.edges.items() if edge.source in plain},
        "sink_items": sum(graph.read(edge) for edge in graph.edges.values() if edge.sink not in senders),
        "work": {name: block.pc_work_time_total() / tick for name, block in plain.items()},
        "batch": sum(block.pc_work_time_avg() for block in plain.values()) / tick,
    }
    for count in "sent", "good", "damaged":
        counts = [vars(block)["crx_" + count] for block in with_field(graph, "crx_" + count)]
        reply[count] = sum(counts) if counts else None
    return reply


class Queues:
    """Latency by Little's law: the seconds of signal that are queued along the slowest path."""

    def __init__(self, graph, rates):
        self.graph, self.rates = graph, rates
        self.delays = []
        self.sums = dict.fromkeys(graph.edges, 0)
        self.inputs = collections.defaultdict(list)
        for key, edge in graph.edges.items():
            self.inputs[edge.sink].append(key)

    def seconds_in(self, key):
        edge = self.graph.edges[key]
        if edge.sink.endswith("_adc") or not self.rates[key]:
            return 0  # what a simulated receiver has yet to hear is not queued
        sink = self.graph.blocks[edge.sink]
        delayed = sink.dly() if isinstance(sink, blocks.delay) else 0  # which lie behind what it has read
        return (self.graph.queued(edge) + delayed) / self.rates[key]

    def sample(self):
        queued = {key: self.seconds_in(key) for key in self.graph.edges}
        reach = {}

        def until(name):
            if name not in reach:
                paths = (until(self.graph.edges[key].source) + queued[key] for key in self.inputs[name])
                reach[name] = max(paths, default=0)
            return reach[name]

        self.delays.append(max(map(until, self.graph.blocks)))
        for key, seconds in queued.items():
            self.sums[key] += seconds

    def readings(self):
        if not self.delays:
            return {}
        delays = sorted(self.delays)
        return {
            "latency": {"p50": statistics.median(delays), "p99": delays[int(0.99 * len(delays))], "max": delays[-1]},
            "queued": {key: total / len(delays) for key, total in self.sums.items()},
        }


class Converters:
    """Plays each simulated converter at its rate, and counts the times that the flowgraph fails it."""

    def __init__(self, graph):
        self.graph = graph
        self.time = time.perf_counter()
        self.sinks = [edge for edge in graph.edges.values() if edge.sink in graph.clocks and edge.sink.endswith("_dac")]
        outputs = {edge.source: edge for edge in graph.edges.values() if edge.source in graph.clocks}
        self.sources = [edge for name, edge in outputs.items() if not name.endswith("_dac")]
        self.position = dict.fromkeys(self.sinks + self.sources, 0)  # of each converter, in items
        self.is_failing = dict.fromkeys(self.position, True)  # none fails before its first item
        self.underruns = self.overruns = 0

    def sample(self):
        elapsed, self.time = time.perf_counter() - self.time, time.perf_counter()
        for edge in self.sinks:
            given = self.graph.written(edge)
            # It cannot have run dry while the last items were still to be played.
            played = self.position[edge] + (0 if self.is_failing[edge] else elapsed * self.graph.clocks[edge.sink])
            self.underruns += self.begins_to_fail(edge, played >= given)
            self.position[edge] = min(played, given)
        for edge in self.sources:
            limit = self.graph.written(edge) + self.graph.size(edge)  # it may be a buffer ahead of the flowgraph
            heard = self.position[edge] + elapsed * self.graph.clocks[edge.source]
            is_held = heard > limit and self.graph.is_full(edge)
            self.overruns += self.begins_to_fail(edge, is_held)
            self.position[edge] = min(heard, limit)

    def begins_to_fail(self, edge, is_failing):
        was_failing, self.is_failing[edge] = self.is_failing[edge], is_failing
        return is_failing and not was_failing and not self.graph.is_done(edge.source)

    def readings(self):
        return {"underruns": self.underruns, "overruns": self.overruns}


class Batches:
    """Times the work on each batch, which is one buffer of the fastest stream."""

    def __init__(self, graph, fastest, share):
        self.graph, self.fastest, self.share = graph, fastest, share
        self.workers = [block for name, block in graph.blocks.items() if graph.plain(name) and name not in graph.clocks]
        self.size = graph.size(fastest)
        self.items = graph.read(fastest)
        self.work = self.work_so_far()
        self.times = []

    def work_so_far(self):
        return [block.pc_work_time_total() / gr.high_res_timer_tps() for block in self.workers]

    def sample(self):
        """Each block has a thread, so a batch takes the busiest one's time, or if longer, the cores' share of all."""
        items = self.graph.read(self.fastest)
        batches = (items - self.items) / self.size
        if batches < 1:
            return
        work = self.work_so_far()
        spent = [now - before for now, before in zip(work, self.work)]
        seconds = max(max(spent, default=0), sum(spent) / os.cpu_count())
        self.times.append({"seconds": seconds / batches, "count": int(batches)})
        self.items, self.work = items, work

    def readings(self):
        return {"batches": self.times, "batch_items": round(self.size / self.share)}


class BitErrors:
    """Counts them between crx's packet encoder and decoder, and in GNU Radio's own BER blocks."""

    LOOKAHEAD = 256  # packets that may have been lost in a row

    def __init__(self, graph):
        self.graph = graph
        self.sent = collections.deque(maxlen=1 << 16)
        self.errors = self.compared = 0
        encoders, decoders = with_field(graph, "crx_on_sent"), with_field(graph, "crx_on_heard")
        self.is_link = len(encoders) == len(decoders) == 1
        if self.is_link:
            encoders[0].crx_on_sent = self.sent.append
            decoders[0].crx_on_heard = self.compare

    def compare(self, heard):
        """Holds a packet against the first that was sent like it. Two unrelated packets differ in half their bits."""
        bits = 8 * len(heard)
        for lost in range(min(len(self.sent), self.LOOKAHEAD)):
            sent = self.sent[lost]
            errors = bin(int.from_bytes(sent, "big") ^ int.from_bytes(heard, "big")).count("1")
            if len(sent) == len(heard) and errors < 0.4 * bits:
                for _ in range(lost + 1):
                    self.sent.popleft()
                self.errors += errors
                self.compared += bits
                return

    def readings(self):
        counters = [block for name, block in self.graph.blocks.items() if hasattr(block, "total_errors")]
        if not counters and not self.is_link:
            return {}
        return {
            "bit_errors": self.errors + sum(block.total_errors() for block in counters),
            "bits_compared": self.compared + sum(8 * block.nitems_read(0) for block in counters),
        }
