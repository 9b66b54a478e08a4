"""What can be checked without running Julia."""

import re
import runpy
from pathlib import Path

import pytest
import tree_sitter_julia
from tree_sitter import Language, Parser

PACKAGE = Path(__file__).resolve().parents[1]
GENERATOR = runpy.run_path(str(PACKAGE / "generate.py"))
SOURCES = {str(path.relative_to(PACKAGE)): path.read_text() for path in sorted(PACKAGE.rglob("*.jl"))}
SOURCES["docs"] = "".join(re.findall(r"```julia\n(.*?)```", (PACKAGE / "../../docs/julia.md").read_text(), re.DOTALL))
RAW = SOURCES["src/raw.jl"]
PARAMETERS = {name: re.findall(r"::([\w{}]+)", typed) for name, typed in re.findall(r"LIBRARY\.(\w+)\((.*)\)", RAW)}


def parse(source):
    return Parser(Language(tree_sitter_julia.language())).parse(source.encode()).root_node


def walk(node):
    yield node
    for child in node.named_children:
        yield from walk(child)


def test_the_raw_calls_are_current():
    assert GENERATOR["generate"]() == RAW, "run `make -C bindings julia-raw`"


def test_the_raw_calls_cover_the_header():
    header = re.sub(r"//.*", "", GENERATOR["HEADER"].read_text())
    assert set(PARAMETERS) == set(re.findall(r"(lowbound_\w+)\(", header))
    assert PARAMETERS["lowbound_bounder_new"] == ["Ptr{lowbound_model}", "Ptr{Ptr{lowbound_bounder}}"]
    assert PARAMETERS["lowbound_bounder_statistic"] == ["Ptr{lowbound_bounder}", "Cstring", "Ptr{UInt64}"]


@pytest.mark.parametrize("name", SOURCES)
def test_the_syntax_is_valid(name):
    tree = parse(SOURCES[name])
    assert tree.child_count and not tree.has_error, [node.start_point for node in walk(tree) if node.is_error]


def test_the_grammar_refuses_bad_syntax():
    assert parse("function unfinished(x)\n  x +").has_error


def test_every_raw_name_in_use_exists():
    used = set(re.findall(r"\bRaw\.(\w+)", "".join(SOURCES.values())))
    assert used and used <= set(re.findall(r"^(?:const |abstract type )?(\w+)", RAW, re.MULTILINE))


def test_every_export_is_defined():
    exported = re.findall(r"[\w!]+", " ".join(re.findall(r"^export (.*)", SOURCES["src/Lowbound.jl"], re.MULTILINE)))
    package = "".join(source for name, source in SOURCES.items() if name.startswith("src/"))
    assert exported and set(exported) <= set(re.findall(r"^(?:function |struct )?([\w!]+)", package, re.MULTILINE))


def test_calls_by_name_pass_the_right_arguments():
    """Counts the arguments, and compares the type of a query's result."""
    checked = 0
    for node in (node for source in SOURCES.values() for node in walk(parse(source))):
        if node.type != "call_expression":
            continue
        helper = node.children[0].text.decode()
        arguments = [argument.text.decode() for argument in node.children[1].named_children]
        outputs = {"call": 0, "change!": 0, "query": 1, "query_vector": 2}.get(helper)
        if outputs is None or not arguments[outputs].startswith("Raw.") or arguments[-1].endswith("..."):
            continue
        parameters = PARAMETERS[arguments[outputs].removeprefix("Raw.")]
        # A query's leading arguments stand for as many trailing parameters.
        assert len(arguments) - 1 == len(parameters), node.text
        assert not outputs or parameters[-outputs] == f"Ptr{{{arguments[0].replace('Raw.', '')}}}", node.text
        checked += 1
    assert checked > 20
