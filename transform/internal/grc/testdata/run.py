"""Runs flowgraphs in GNU Radio, and prints a line of JSON for each: whether it stalled, and its buffers."""
import importlib.util
import json
import os
import sys
import tempfile
import time

from gnuradio import gr
from gnuradio.grc.core.platform import Platform

PATIENCE = 0.5  # seconds without progress that are a stall
ENOUGH_ITEMS = int(sys.argv[1])  # into the sink
LONGEST = 20  # seconds


def compiled(platform, path, folder):
    graph = platform.make_flow_graph(path)
    graph.rewrite()
    graph.validate()
    if not graph.is_valid():
        raise ValueError(graph.get_error_messages())
    generator = platform.Generator(graph, folder)
    generator.write()
    spec = importlib.util.spec_from_file_location("radio", generator.file_path)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module.radio()


def stalls(top):
    begun = moved = time.monotonic()
    count = 0
    while time.monotonic() - moved < PATIENCE:
        time.sleep(0.02)
        now = top.sink.nitems_read(0)
        if now > count:
            moved = time.monotonic()
            if count > ENOUGH_ITEMS or moved - begun > LONGEST:
                return False
        count = now
    return True


def outcome(top):
    try:
        top.start()
    except RuntimeError:
        return {"refused": True}
    sizes = {}
    for name, block in vars(top).items():
        if hasattr(block, "nitems_written") and block.detail() is not None:
            for port in range(block.detail().noutputs()):
                sizes[f"{name}:{port}"] = block.max_output_buffer(port)
    return {"stalls": stalls(top), "sizes": sizes}


def main():
    platform = Platform(name="test", prefs=gr.prefs(), version=gr.version(), version_parts=(3, 10, 0))
    platform.build_library()
    answers = os.fdopen(os.dup(1), "w", 1)
    os.dup2(2, 1)
    for path in sys.argv[2:]:
        with tempfile.TemporaryDirectory() as folder:
            child = os.fork()  # as a stalled flowgraph may never stop
            if child == 0:
                print(json.dumps(outcome(compiled(platform, path, folder))), file=answers)
                os._exit(0)
            if os.waitpid(child, 0)[1]:
                sys.exit(f"{path} failed")


main()
