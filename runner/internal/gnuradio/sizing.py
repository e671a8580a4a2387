"""Gives a built flowgraph's buffers their sizes, and says how a Companion file can do the same."""

DEFAULT_BYTES = 65536  # a maximum can only lower a buffer from this, and a minimum only raise it


def by_output(graph, buffers):
    """Returns the items and the item's bytes for each output. None is below the file's own Minoutbuf."""
    sizes = {}
    for key, items in buffers.items():
        edge = graph.edges[key]
        output = edge.source, edge.out
        least = graph.minoutbuf.get(graph.owner(edge.source), 0)
        if graph.plain(edge.source):
            block = graph.blocks[edge.source]
            least = max(least, own_minimum(block, edge.out))
            if items * graph.item_bytes(edge) < DEFAULT_BYTES:
                least = max(least, 2 * block.output_multiple())
        earlier, _ = sizes.get(output, (0, 0))
        sizes[output] = max(items, least, earlier), graph.item_bytes(edge)
    return dict(sorted(sizes.items()))


def own_minimum(block, port):
    try:
        return block.min_output_buffer(port)
    except ValueError:  # a block with any number of outputs has none for a port until it is set
        return 0


def apply(graph, buffers):
    if buffers:
        for container in graph.containers:  # whose own sizes would replace those of the blocks within
            container.set_max_output_buffer(0)
            container.set_min_output_buffer(0)
    for (name, port), (items, item_bytes) in by_output(graph, buffers).items():
        block = graph.blocks[name]
        most = items if items * item_bytes < DEFAULT_BYTES else 0
        if graph.plain(name):
            block.set_max_output_buffer(port, most)
            block.set_min_output_buffer(port, items)
        else:
            block.set_max_output_buffer(most)
            block.set_min_output_buffer(0 if most else items)


def settings(graph, buffers):
    """Returns the size for each output of the file's own blocks."""
    found, inner = [], {}
    for (name, port), (items, item_bytes) in by_output(graph, buffers).items():
        owner = graph.owner(name)
        if owner is None:
            continue
        size = {"block": owner, "port": port, "items": items, "lowers": items * item_bytes < DEFAULT_BYTES}
        if "/" in name:
            inner.setdefault(owner, []).append((size, graph.blocks[name]))
            continue
        # The parameters loop over a block's greatest number of outputs, which is -1 if it has no limit.
        is_unlimited = graph.plain(name) and graph.blocks[name].output_signature().max_streams() < 0
        found.append(size | {"by_port_only": is_unlimited and name == owner})
    return found + [for_all_within(sizes) for sizes in inner.values()]


def for_all_within(sizes):
    """A hierarchical block has one setting, which each block within it takes."""
    by_items = sorted((size for size, _ in sizes), key=lambda size: size["items"])
    if not by_items[-1]["lowers"]:
        return by_items[-1] | {"port": 0}
    multiple = max(block.output_multiple() if hasattr(block, "output_multiple") else 1 for _, block in sizes)
    return by_items[0] | {"port": 0, "items": max(by_items[0]["items"], 2 * multiple)}
