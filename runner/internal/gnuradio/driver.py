"""Answers crx's requests, a line of JSON each: from standard input, to descriptor 3."""
import gc
import json
import os
import queue
import signal
import statistics
import sys
import threading
import time
import traceback

import expand
import headless
import meters
import sizing
import stalls

SAMPLING_SECONDS = 0.002
loaded = {}
stopping = threading.Event()


def build(request):
    key = json.dumps([request["text"], request["dir"], request["set"]])
    if key not in loaded:
        loaded[key] = headless.load(request["text"], request["dir"], request["set"] or {})
    graph = expand.Graph(loaded[key])
    if not request["paced"]:
        for block in graph.throttles().values():
            block.set_sample_rate(1e18)
    sizing.apply(graph, request["buffers"] or {})
    return graph


def start(graph):
    """Returns an event that is set once the flowgraph has ended."""
    ended = threading.Event()
    graph.top.start()
    threading.Thread(target=lambda: (graph.top.wait(), ended.set()), daemon=True).start()
    return ended


def stop(graph, ended):
    """A thread that was not yet waiting misses the first call. But a second, while a message strobe is sleeping out
    its period, aborts the process."""
    strobes = [block for block in vars(graph.top).values() if "message_strobe" in type(block).__name__]
    periods = [block.period() if hasattr(block, "period") else block.mean() + 4 * block.std() for block in strobes]
    graph.top.stop()
    while not ended.wait(0.25 + max(periods, default=0) / 1000):
        graph.top.stop()


def describe(request):
    graph = build(request)
    ended = start(graph)
    ended.wait(request["duration"])
    stop(graph, ended)
    streams = {}
    for traffic in graph.components():
        sources = {key: graph.edges[key].source for key in traffic}
        clocks = [graph.clocks[sources[key]] / items for key, items in traffic.items() if sources[key] in graph.clocks]
        for key, items in traffic.items():
            edge = graph.edges[key]
            streams[key] = {
                "name": key, "from": edge.source, "to": edge.sink, "item_bytes": graph.item_bytes(edge),
                "traffic": items, "rate": min(clocks, default=0) * items,
            }
    return {"streams": [streams[key] for key in graph.edges], "replaced": graph.replaced}


def countable(graph, request):
    """Returns the fastest stream, or where both its ends are hidden in C++, the busiest that can be counted. The
    share is its traffic over the fastest's."""
    traffic, fastest = request["traffic"], request["fastest"]
    visible = [key for key, edge in graph.edges.items() if graph.plain(edge.source) or graph.plain(edge.sink)]
    counted = fastest if fastest in visible else max(visible, key=traffic.get, default=fastest)
    return graph.edges[counted], traffic[counted] / traffic[fastest]


def run(request):
    graph = build(request)
    bit_errors = meters.BitErrors(graph)
    watch = stalls.Watch(graph)
    fastest, share = countable(graph, request)
    mapped_before = meters.mapped_bytes()
    begun, cpu_begun, items_begun = time.perf_counter(), time.process_time(), 0
    ended = start(graph)
    converters = meters.Converters(graph)
    reply = {"memory": meters.mapped_bytes() - mapped_before}
    if request["warmup"] and not ended.wait(request["warmup"]):
        begun, cpu_begun, items_begun = time.perf_counter(), time.process_time(), graph.read(fastest)

    batches = meters.Batches(graph, fastest, share)
    queues = meters.Queues(graph, request["rates"])
    own_cpu = time.thread_time()
    stall = None
    while not stall and not stopping.is_set() and not 0 < request["duration"] < time.perf_counter() - begun:
        if ended.wait(SAMPLING_SECONDS):
            break
        batches.sample()
        if request["paced"]:
            queues.sample()
            converters.sample()
        stall = watch.look()

    reply["samples"] = round((graph.read(fastest) - items_begun) / share)
    reply["seconds"] = time.perf_counter() - begun
    reply["cpu"] = max(time.process_time() - cpu_begun - (time.thread_time() - own_cpu), 0) / reply["seconds"]
    reply["whole"] = ended.is_set()
    reply["stall"] = stall or watch.last_look(ended)
    stop(graph, ended)
    for meter in (batches, bit_errors, queues, converters) if request["paced"] else (batches, bit_errors):
        reply.update(meter.readings())
    return reply | meters.totals(graph)


def reconfigure(request):
    times = []
    for _ in range(3):
        gc.collect()
        begun = time.perf_counter()
        graph = build(request)
        stop(graph, start(graph))
        del graph
        times.append(time.perf_counter() - begun)
    return {"seconds": statistics.median(times)}


def settings(request):
    return {"sizes": sizing.settings(build(request | {"buffers": None}), request["buffers"])}


def read_requests(requests):
    """Ends the process and its children when crx has gone, even in the middle of a run."""
    with open(sys.stdin.fileno(), "rb", closefd=False) as lines:
        for line in lines:
            requests.put(json.loads(line))
    os.killpg(0, signal.SIGKILL)


def main():
    signal.signal(signal.SIGUSR1, lambda *_: stopping.set())
    stalls.log.capture()
    requests = queue.Queue()
    threading.Thread(target=read_requests, args=(requests,), daemon=True).start()
    replies = os.fdopen(3, "w", 1)
    print("{}", file=replies)
    actions = {"describe": describe, "run": run, "reconfigure": reconfigure, "settings": settings}
    while True:
        request = requests.get()
        stopping.clear()
        gc.collect()
        try:
            reply = actions[request["do"]](request)
        except headless.Refusal as refusal:
            reply = {"error": str(refusal)}
        except Exception as error:  # the flowgraph's own Python may raise anything
            reply = {"error": "".join(traceback.format_exception_only(type(error), error)).strip()}
        gc.collect()  # closes the flowgraph's files
        print(json.dumps(reply), file=replies)


main()
