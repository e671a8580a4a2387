"""Finds a flowgraph that has stopped for good, and the block that is starved."""
import os
import re
import sys
import threading
import time

PATIENCE = 0.5  # seconds without a moved item, beside a full buffer
INTERVAL = 0.05  # seconds between looks


class Log:
    """Reads GNU Radio's log for the errors with which its scheduler gives up on a block."""

    STARVED = re.compile(
        rb"<block [^\n]*?\((\d+)\)> is requesting more input data.{0,80}?ninput_items_required = (\d+)"
        rb".{0,80}?max_possible_items_available = (\d+)", re.S)
    RAISED = re.compile(rb"thread\[thread-per-block[^\n]*?\((\d+)\)>\]: ([^\n]*)\n")
    MARK = b"crx has read this far\n"

    def __init__(self):
        self.faults = {}  # by the block's unique id
        self.marked = threading.Event()

    def capture(self):
        reading, writing = os.pipe()
        os.dup2(writing, 1)
        os.close(writing)
        threading.Thread(target=self.read, args=(reading,), daemon=True).start()

    def read(self, descriptor):
        longest_message = 400
        text = b""
        while chunk := os.read(descriptor, 1 << 16):
            text = text[-longest_message:] + chunk
            for match in self.STARVED.finditer(text):
                block, needed, held = map(int, match.groups())
                self.faults[block] = f"needs {needed:,} items at once, and its buffer holds {held:,}"
            for match in self.RAISED.finditer(text):
                self.faults[int(match[1])] = "stopped with the error: " + match[2].decode(errors="replace").strip()
            if self.MARK in text:
                text = text.rpartition(self.MARK)[2]
                self.marked.set()

    def catch_up(self):
        self.marked.clear()
        os.write(1, self.MARK)
        self.marked.wait(1)


log = Log()


class Watch:
    """Looks at each connected part of a running flowgraph. One that has no data, or has finished, has not stalled."""

    def __init__(self, graph):
        self.graph = graph
        self.parts = graph.parts()
        self.names = {block.unique_id(): name for name, block in graph.blocks.items() if graph.plain(name)}
        self.looked = time.monotonic()
        self.counts = [None] * len(self.parts)
        self.moved = [self.looked] * len(self.parts)
        log.catch_up()
        log.faults.clear()  # ids are used again

    def look(self):
        """Returns the stall, or None. It is cheap to call often."""
        now = time.monotonic()
        if now - self.looked < INTERVAL:
            return None
        self.looked = now
        for i, edges in enumerate(self.parts):
            if self.has_moved(i):
                self.moved[i] = now
            elif now - self.moved[i] > PATIENCE and (stall := self.starved(edges)):
                return self.logged() or stall
        return self.logged()

    def last_look(self, ended):
        """At the end of a run, waits for any part that looks stuck to move, or to prove stalled."""
        for i, edges in enumerate(self.parts):
            if self.has_moved(i):
                self.moved[i] = time.monotonic()
            while not ended.wait(0.002) and not self.has_moved(i) and (stall := self.starved(edges)):
                if time.monotonic() - self.moved[i] > PATIENCE:
                    return self.logged() or stall
        log.catch_up()
        return self.logged()

    def has_moved(self, i):
        count = sum(self.graph.read(edge) + self.graph.written(edge) for edge in self.parts[i])
        has_moved, self.counts[i] = count != self.counts[i], count
        return has_moved

    def logged(self):
        for unique_id, fault in list(log.faults.items()):
            name = self.names.get(unique_id, "a block within a hierarchical one")
            return {"block": self.graph.shown(name), "cause": fault}
        return None

    def starved(self, edges):
        """Returns the block that has a full input and room for its output, if nothing else explains the standstill."""
        graph = self.graph
        full = [edge for edge in edges if graph.is_full(edge) and not graph.is_done(edge.sink)]
        held = {edge.source for edge in full}
        for edge in edges:
            is_pacing = edge.sink in graph.clocks and edge.sink not in held and not graph.is_done(edge.sink)
            if is_pacing and graph.queued(edge) > 0:
                return None  # a throttle is asleep
        if is_in_python_block():
            return None
        for edge in full:
            if edge.sink not in held:
                return {"block": graph.shown(edge.sink), "cause": self.cause(edge, edges)}
        return None

    def cause(self, full, edges):
        queued = self.graph.queued
        emptiest = min((edge for edge in edges if edge.sink == full.sink), key=queued)
        if emptiest == full:
            return f"takes nothing from its input, whose buffer is full with {queued(full):,} items"
        return (f"waits on input {emptiest.into}, which has {queued(emptiest):,} items, "
                f"while input {full.into} is full with {queued(full):,}")


def is_in_python_block():
    """Reports whether a block written in Python is at work, however slowly."""
    for frame in sys._current_frames().values():
        while frame:
            if frame.f_code.co_name in ("work", "general_work"):
                return True
            frame = frame.f_back
    return False
