"""The help of `fixgw ctl`, made from the tables of actions and queries."""

from collections.abc import Mapping

from pydantic import BaseModel
from rich.console import Console
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

from fixgw.server import reference
from fixgw.server.addresses import TOKEN_VARIABLE
from fixgw.server.arguments import unknown_action
from fixgw.server.queries import QUERIES
from fixgw.venue.actions import ACTIONS


def print_help(name: str | None, default_url: str) -> None:
    """Describe one action with its arguments, or list them all."""
    console = Console(markup=False, highlight=False, emoji=False)
    models: dict[str, type[BaseModel]] = {**ACTIONS, **QUERIES}
    if name is None:
        console.print("Usage: fixgw ctl ACTION [key=value ...] [--url URL]\n")
        _print_list(console, "Actions", ACTIONS)
        _print_list(console, "Queries", QUERIES)
        console.print(f"--url defaults to FIXGW_URL, or else {default_url}.")
        console.print(f"{TOKEN_VARIABLE} is sent if it is set.")
        console.print("`fixgw ctl ACTION --help` explains an action's arguments.")
    elif name in models:
        model = models[name]
        console.print(f"Usage: fixgw ctl {name} {_usage(model)}".rstrip())
        console.print(f"\n{reference.summary(model)}")
        console.print(_columns({argument.name: Text(_meaning(argument)) for argument in reference.arguments(model)}))
    else:
        raise unknown_action(name, models)


def _print_list(console: Console, title: str, models: Mapping[str, type[BaseModel]]) -> None:
    rows = {name: Text(reference.summary(model)) for name, model in models.items()}
    for name, model in models.items():
        if usage := _usage(model):
            rows[name].append(f"\n{usage}", "cyan")
    console.print(title, style="bold")
    console.print(_columns(rows))


def _columns(rows: Mapping[str, Text]) -> Padding:
    table = Table.grid(padding=(0, 2))
    table.add_column(style="bold", no_wrap=True)
    table.add_column(overflow="fold")
    for name, text in rows.items():
        table.add_row(name, text)
    return Padding(table, (1, 2), expand=False)


def _usage(model: type[BaseModel]) -> str:
    words = []
    for argument in sorted(reference.arguments(model), key=lambda argument: not argument.required):
        word = f"{argument.name}={'|'.join(map(str, argument.choices)) or '...'}"
        words.append(word if argument.required else f"[{word}]")
    return " ".join(words)


def _meaning(argument: reference.Argument) -> str:
    return argument.description + ("" if argument.default is None else f" Default: {argument.default}.")
