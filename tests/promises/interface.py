"""All that a program can name, as one fact a line. As a script, it prints those of the busbridge
that its Python has, given that version's openapi.yaml."""

import dataclasses
import importlib
import inspect
import json
import sys
from pathlib import Path

import click
import yaml

# Besides `busbridge.__all__`: what its functions return, and the entrances for other servers.
ENTRANCES = {
    "solver.solve": ["solve", "warm_up"],
    "solver.evaluate": ["evaluate"],
    "solver.scenario": ["Scenario", "Options"],
    "solver.plan": ["Plan"],
    "solver.front": ["Front"],
    "solver.notices": ["Notice"],
    "service.app": ["create_app"],
    "service.schemas": ["parse_json", "read_scenario", "read_evaluation", "read_study"],
    "service.settings": ["Settings"],
}


def facts(contract):
    return {*_routes(contract), *_commands(), *_python()}


def demands(contract):
    """What a request must have. A later version may ask for less, and never for more."""
    return {fact for fact in _routes(contract) if " takes " in fact and fact.endswith(" required")}


def _routes(contract):
    def resolved(node):
        while "$ref" in node:
            kind, name = node["$ref"].split("/")[-2:]
            node = contract["components"][kind][name]
        return node

    def shape(node, at, inside=()):
        if node.get("$ref") in inside:
            return
        inside, node = (*inside, node.get("$ref", "")), resolved(node)
        yield at
        if "type" in node:
            yield f"{at} is {node['type']}"
        if "default" in node:
            yield f"{at} by default {json.dumps(node['default'])}"
        yield from (f"{at} may be {json.dumps(value)}" for value in node.get("enum", []))
        yield from (f"{at}.{name} required" for name in node.get("required", []))
        for name, member in node.get("properties", {}).items():
            yield from shape(member, f"{at}.{name}", inside)
        for key in ("items", "additionalProperties"):
            if isinstance(node.get(key), dict):
                yield from shape(node[key], f"{at}[]", inside)
        for key in ("allOf", "anyOf", "oneOf"):
            for form in node.get(key, []):
                # Of several forms, none is required.
                found = shape(form, at, inside)
                yield from (f for f in found if key == "allOf" or not f.endswith(" required"))

    def bodies(node, at):
        yield at
        for media_type, content in resolved(node).get("content", {}).items():
            yield from shape(content.get("schema", {}), f"{at} {media_type} $")

    for path, item in contract["paths"].items():
        for method in item.keys() - {"parameters"}:
            route, operation = f"{method.upper()} {path}", item[method]
            for given in map(resolved, operation.get("parameters", [])):
                at = f"{route} takes {given['in']} {given['name']}"
                yield from shape(given["schema"], at)
                yield from [f"{at} required"] if given.get("required") else []
            yield from bodies(operation.get("requestBody", {}), f"{route} takes")
            for status, reply in operation["responses"].items():
                yield from bodies(reply, f"{route} gives {status}")


def _commands(command=None, name="busbridge"):
    command = command or importlib.import_module("busbridge.cli").main
    yield name
    arguments = [p for p in command.params if isinstance(p, click.Argument)]
    yield from (f"{name} takes argument {i + 1}" for i in range(len(arguments)))
    for option in (p for p in command.params if isinstance(p, click.Option)):
        for flag in option.opts + option.secondary_opts:
            yield f"{name} {flag}{'' if option.is_flag else ' VALUE'}"
            if isinstance(option.default, str | int | float):
                yield f"{name} {flag} by default {option.default}"
            if option.envvar:
                yield f"{name} {flag} or {option.envvar}"
    for word, subcommand in getattr(command, "commands", {}).items():
        yield from _commands(subcommand, f"{name} {word}")


def _python():
    public = {"busbridge": importlib.import_module("busbridge").__all__}
    for module, names in (public | ENTRANCES).items():
        for name in names:
            if value := getattr(importlib.import_module(module), name, None):
                yield from _described(value, f"{module}.{name}")


def _described(value, name):
    yield name
    if inspect.isfunction(value):
        for position, parameter in enumerate(inspect.signature(value).parameters.values()):
            yield f"{name}({parameter.name}=)"
            if parameter.kind != parameter.KEYWORD_ONLY:
                yield f"{name} takes {parameter.name} at {position}"
            if parameter.default is not parameter.empty:
                yield f"{name}({parameter.name}=) by default {parameter.default!r}"
        return
    yield from (f"{name} is {base.__name__}" for base in value.__mro__[1:-1])
    yield from (f"{name}.{member}" for member in vars(value) if not member.startswith("_"))
    for field in dataclasses.fields(value) if dataclasses.is_dataclass(value) else ():
        yield f"{name}.{field.name}"
        if isinstance(field.default, str | int | float | Path):
            yield f"{name}.{field.name} by default {field.default}"


if __name__ == "__main__":
    print(*sorted(facts(yaml.safe_load(Path(sys.argv[1]).read_bytes()))), sep="\n")
