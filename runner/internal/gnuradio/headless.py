"""Turns a Companion flowgraph into a top_block class that needs no display or hardware."""
import importlib.machinery
import importlib.util
import os
import re
import sys
import tempfile
from collections import namedtuple

import yaml
from gnuradio import gr
from gnuradio.grc.core import Messages
from gnuradio.grc.core.platform import Platform

import standins

# A Loaded flowgraph has its class, the names of the hardware and files that were replaced, and the blocks' own
# Minoutbuf. Stand-ins gives, for each block that was added, the file's block whose buffer it has, or None.
Loaded = namedtuple("Loaded", "build replaced minoutbuf stand_ins input_names")

# The blocks of other releases that one of this release can stand for.
OTHER_NAMES = {
    "blocks_throttle2": "blocks_throttle",
    "fractional_resampler_xx": "mmse_resampler_xx",
    "rational_resampler_base_xxx": "rational_resampler_xxx",
}
NEW_PREFIXES = {"gr": ("blocks_", "analog_", "digital_", ""), "blks2": ("analog_", ""), "blocks": ("pdu_", "network_")}
platform = None


class Refusal(Exception):
    """Says why a flowgraph cannot be run, in words for its user."""


class NoDocumentation:
    """Stands for Companion's reader of docstrings, which starts a Python that imports from the current folder."""

    def __getattr__(self, _):
        return lambda *_, **__: None


class OwnModules:
    """Finds the modules that a flowgraph imports by name in its folder, once the installed ones have been tried."""

    def __init__(self):
        self.folder, self.names = "", set()

    def find_spec(self, name, path=None, target=None):
        importer = sys._getframe(1)
        while importer and importer.f_code.co_filename.startswith("<frozen"):
            importer = importer.f_back
        is_from_own = importer and os.path.dirname(importer.f_code.co_filename) == self.folder
        if self.folder and path is None and (name in self.names or is_from_own):
            return importlib.machinery.PathFinder.find_spec(name, [self.folder])
        return None


own_modules = OwnModules()
sys.meta_path.append(own_modules)


def companion():
    global platform
    if platform is None:
        parts = gr.major_version(), gr.api_version(), gr.minor_version()
        platform = Platform(name="crx", prefs=gr.prefs(), version=gr.version(), version_parts=parts)
        platform._docstring_extractor = NoDocumentation()
        platform.build_library()
        Messages.register_messenger(lambda text: "Warning" in text or sys.stderr.write(text))
    return platform


def imported(data):
    """Returns Companion's graph, and whether it had to leave out a connection."""
    graph = companion().make_flow_graph()
    graph.grc_file_path = os.path.join(os.getcwd(), "flowgraph.grc")
    lost_connections = graph.import_data(data)
    graph.rewrite()
    return graph, lost_connections


def with_hierarchical_blocks(data):
    """Companion compiles a hierarchical block when it first meets it, but knows it only once it has read its
    library again. A block within that one takes another round."""
    while True:
        graph, _ = imported(data)
        if not any(block.is_dummy_block for block in graph.blocks):
            return graph
        known = set(companion().blocks)
        companion().build_library()
        if known == set(companion().blocks):
            return graph


def installed_id(block_id):
    prefix, _, rest = block_id.partition("_")
    others = [OTHER_NAMES.get(block_id)] + [new + rest for new in NEW_PREFIXES.get(prefix, ())]
    return next((known for known in [block_id] + others if known in companion().blocks), block_id)


def is_disabled(block):
    return str(block.get("states", {}).get("state", "enabled")).lower() in ("disabled", "false", "0")


def normalise(data):
    """Leaves out what is disabled, and gives the rest the names and the form that this release reads."""
    data["blocks"] = [block for block in data.get("blocks") or [] if not is_disabled(block)]
    for block in data["blocks"]:
        block["id"] = installed_id(block["id"])
        block.setdefault("states", {"state": "enabled"})
        block["parameters"] = block.get("parameters") or {}
    names = {block["name"] for block in data["blocks"]}
    connections = []
    for ends in data.get("connections") or []:
        if isinstance(ends, dict):
            ends = [ends[key] for key in ("src_blk_id", "src_port_id", "snk_blk_id", "snk_port_id")]
        if ends[0] in names and ends[2] in names:
            connections.append([ends[0], str(ends[1]), ends[2], str(ends[3])])
    data["connections"] = connections
    data.setdefault("metadata", {"file_format": 1})
    data.setdefault("options", {}).setdefault("parameters", {})
    data["options"].setdefault("states", {"state": "enabled"})


def imported_names(data):
    texts = (str(text) for block in data["blocks"] for text in block["parameters"].values())
    statement = re.compile(r"^\s*(?:from\s+(\w+)|import\s+([\w., ]+))", re.M)
    return {name for text in texts for match in statement.finditer(text) for name in re.findall(r"\w+", match[0])}


def refuse_missing(graph):
    missing = [block for block in graph.blocks if block.is_dummy_block]
    if missing:
        kinds = ", ".join(f"{block.key} ({block.name})" for block in missing)
        raise Refusal(f"no module that is installed has {kinds}\n  install the module, or disable the block")


def own_minimums(graph):
    sizes = {}
    for block in graph.get_enabled_blocks():
        if "minoutbuf" in block.params:
            sizes[block.name] = int(block.params["minoutbuf"].get_evaluated() or 0)
    return sizes


def load(text, folder, values):
    """Loads a user's flowgraph from a folder, or with none, one that crx has exported."""
    data = yaml.safe_load(text)
    normalise(data)
    options = data["options"]["parameters"]
    if options.get("generate_options", "").startswith("hb"):
        raise Refusal("this is a hierarchical block, which cannot run alone\n  give a flowgraph that uses it")
    for block in data["blocks"]:
        if block["name"] in values:
            block["parameters"]["value"] = values[block["name"]]
        if not folder and "loop" in values and block["parameters"].get("file") == "rf_in_file":
            block["parameters"]["repeat"] = "True"

    changes, minoutbuf = standins.Changes(data), {}
    if folder:
        os.chdir(folder)
        own_modules.folder, own_modules.names = folder, imported_names(data)
        as_written = with_hierarchical_blocks(data)
        minoutbuf = own_minimums(as_written)
        changes.make(as_written)

    with tempfile.TemporaryDirectory() as scratch:
        name = "crx_" + os.path.basename(scratch)  # embedded blocks become modules named after it
        options.update(id=name, generate_options="no_gui", run_options="run", output_language="python")
        build = getattr(compiled(data, name, scratch), name)
    return Loaded(
        lambda: changes.after_building(build()), changes.replaced, minoutbuf, changes.stand_ins, changes.input_names)


def compiled(data, name, folder):
    graph, lost_connections = imported(data)
    refuse_missing(graph)
    if lost_connections:
        raise Refusal("it cannot make every connection\n  open the flowgraph in Companion, which shows the ports")
    graph.validate()
    for block in graph.get_enabled_blocks():
        for parameter in block.params.values():
            for message in parameter.get_error_messages():
                print(f"{block.name}: {message}", file=sys.stderr)
    generator = companion().Generator(graph, folder)
    generator.write()

    sys.path.insert(0, folder)
    try:
        spec = importlib.util.spec_from_file_location(name, generator.file_path)
        module = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(module)
    finally:
        sys.path.remove(folder)
    return module
