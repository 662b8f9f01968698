"""The `tss` command. Each subcommand imports what it needs, so that the others start quickly."""

import gc
import logging
import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, NoReturn

import click

from tss._version import __version__
from tss.cli.debugging import REPORT_IT, show_tracebacks
from tss.cli.paths import expand_path, expand_paths
from tss.core.properties import BY_NAME, CHECKABLE
from tss.templates import TEMPLATES
from tss.threads import run_deep

_log = logging.getLogger(__name__)

_PROPERTY = click.Choice(list(BY_NAME))
_GRAPH_FORMATS = ("dot", "svg", "aut", "json")
# A term may begin with a dash.
_TAKES_A_TERM = {"ignore_unknown_options": True}

_paths = click.argument("paths", nargs=-1, required=True, callback=expand_paths)
_file = click.argument("file", callback=expand_path)
_relations = click.option(
    "--relation", "relations", multiple=True, metavar="R", help="Only this relation; may be repeated."
)
_index = click.option(
    "--index", metavar="TERM", help="The index of each relation that has one; a tuple if it has several."
)
_output = click.option(
    "-o", "--output", metavar="PATH", callback=expand_path, help="Write to this file, not to standard output."
)
_effort = click.option(
    "--effort",
    type=click.IntRange(1),
    default=1,
    show_default=True,
    metavar="N",
    help="Allow each search and evaluation N times as many steps.",
)


def _run(command: Callable[[], int]) -> NoReturn:
    """Runs a command with room for deep terms, and turns whatever goes wrong into a message and a status."""
    from tss.cli.status import Failure, Status
    from tss.cli.terminal import complain

    try:
        status = run_deep(command)
        sys.stdout.flush()
    except Failure as failure:
        complain(str(failure))
        status = failure.status
    except BrokenPipeError:
        _discard_output()
        status = Status.BROKEN_PIPE
    except KeyboardInterrupt:
        status = Status.INTERRUPTED
    except OSError as error:
        complain(f"cannot write the output: {error.strerror or error}")
        _discard_output()
        status = Status.ERROR
    except Exception as error:
        _log.exception("the command failed")
        complain(f"internal error ({type(error).__name__}: {error}); {REPORT_IT}")
        status = Status.ERROR
    # Python would otherwise go through every term and table again on its way out, to no purpose.
    gc.freeze()
    sys.exit(status)


def _discard_output() -> None:
    """Keeps Python from failing a second time when it flushes standard output on exit."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


class _Commands(click.Group):
    """Leaves arguments as they are. On Windows click would expand them all, even a term such as `~a.nil`."""

    def main(self, *args: Any, **options: Any) -> Any:
        return super().main(*args, **{"windows_expand_args": False, **options})


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="tss", message="%(prog)s %(version)s")
@click.option("--debug", is_flag=True, help="Print the traceback of an internal error.")
def main(debug: bool) -> None:
    """Check the rules of a structural operational semantics for bounded nondeterminism."""
    show_tracebacks(debug)
    # Checks make many small objects and few cycles, so the collector can run far less often.
    gc.set_threshold(50_000, 20, 3)


@main.command()
@_file
@click.option(
    "--from",
    "name",
    type=click.Choice(list(TEMPLATES)),
    default=next(iter(TEMPLATES)),
    show_default=True,
    help="The calculus to start from.",
)
def new(file: str, name: str) -> None:
    """Start a file from a working calculus. A file that exists is never overwritten."""
    from tss.cli import new as command

    _run(lambda: command.new(file, name))


@main.command()
@_paths
@click.option("--all", "everything", is_flag=True, help="Add the verdicts of all twelve properties.")
@click.option("--strict", is_flag=True, help="Also exit 1 when a checked property is out of format.")
@click.option(
    "--format", "output", type=click.Choice(["text", "json"]), default="text", help="How to print the result."
)
@click.option("--fix", is_flag=True, help="Apply the safe fixes first.")
@click.option("--diff", is_flag=True, help="Print the safe fixes as a diff, and change nothing.")
@_effort
def check(
    paths: tuple[str, ...], everything: bool, strict: bool, output: str, fix: bool, diff: bool, effort: int
) -> None:
    """Check files, folders, or - for standard input.

    Exits 0 when every checked property holds, 1 when one fails or is unknown, and 2 when input is
    unreadable or invalid.
    """
    # Loading tss and reading a thousand rules make little garbage, and stay below this many objects.
    gc.set_threshold(300_000, 4, 3)
    from tss.cli import check as command
    from tss.cli.diff import show_fixes

    if diff and output == "json":
        raise click.UsageError("--diff prints a diff, so it cannot go with --format json")
    options = command.Options(
        everything=everything, strict=strict, as_json=output == "json", fix=fix, effort=effort
    )
    _run(lambda: show_fixes(paths) if diff else command.check(paths, options))


@main.command()
@_file
@click.option("--rule", metavar="NAME", help="Only this rule.")
@click.option(
    "--property",
    "prop",
    type=click.Choice(list(CHECKABLE)),
    metavar="PROPERTY",
    help="This property, not the checked ones.",
)
@_effort
def explain(file: str, rule: str | None, prop: str | None, effort: int) -> None:
    """Show verdicts with their reasons, dyadic forms, the stratification, supports and S-types."""
    from tss.cli import explain as command

    _run(lambda: command.explain(file, rule_name=rule, prop=CHECKABLE[prop] if prop else None, effort=effort))


@main.command()
@_paths
@click.option("--check", "only_check", is_flag=True, help="Change nothing; exit 1 if a file would change.")
def fmt(paths: tuple[str, ...], only_check: bool) -> None:
    """Format files in place, or - from standard input to standard output."""
    from tss.cli.fmt import format_files

    _run(lambda: format_files(paths, only_check=only_check))


@main.command(context_settings=_TAKES_A_TERM)
@_file
@click.argument("term")
@_relations
@_index
@click.option("--label", metavar="L", help="Only transitions with this closed label.")
@click.option("--proof", is_flag=True, help="Draw each derivation.")
@click.option(
    "--limit",
    type=click.IntRange(1),
    default=20,
    show_default=True,
    metavar="N",
    help="How many to list of each relation whose search does not end.",
)
@_effort
def step(
    file: str,
    term: str,
    relations: tuple[str, ...],
    index: str | None,
    label: str | None,
    proof: bool,
    limit: int,
    effort: int,
) -> None:
    """List the transitions of a closed term. Exits 1 if the list was cut short."""
    from tss.cli import step as command

    _run(
        lambda: command.step(
            file,
            term,
            relations=relations,
            index=index,
            label=label,
            limit=limit,
            proofs=proof,
            effort=effort,
        )
    )


@main.command(context_settings=_TAKES_A_TERM)
@_file
@click.argument("term")
@click.option(
    "--format", "kind", type=click.Choice(_GRAPH_FORMATS), help="Default: the ending of -o, or else dot."
)
@_output
@_relations
@_index
@click.option(
    "--max-states",
    type=click.IntRange(1),
    default=10_000,
    show_default=True,
    metavar="N",
    help="Stop at this many states.",
)
@_effort
def lts(
    file: str,
    term: str,
    kind: str | None,
    output: str | None,
    relations: tuple[str, ...],
    index: str | None,
    max_states: int,
    effort: int,
) -> None:
    """Explore the states that a closed term can reach. Exits 1 if they cannot all be listed."""
    from tss.cli import lts as command

    chosen = kind or _graph_format_of(output)
    _run(
        lambda: command.lts(
            file,
            term,
            relations=relations,
            index=index,
            kind=chosen,
            output=output,
            max_states=max_states,
            effort=effort,
        )
    )


@main.command(context_settings=_TAKES_A_TERM)
@_file
@click.argument("term")
@click.option("--relation", metavar="R", help="Follow this relation. Default: `default`, or the only one.")
@_index
@click.option(
    "--max-steps",
    type=click.IntRange(0),
    default=100_000,
    show_default=True,
    metavar="N",
    help="Stop after this many steps.",
)
@click.option("--trace", is_flag=True, help="Print each step with its rules.")
@_effort
def run(
    file: str, term: str, relation: str | None, index: str | None, max_steps: int, trace: bool, effort: int
) -> None:
    """Follow a closed term until no transition is left, and print the last term. Exits 1 if cut short."""
    from tss.cli import run as command

    _run(
        lambda: command.run(
            file, term, relation=relation, index=index, max_steps=max_steps, trace=trace, effort=effort
        )
    )


def _graph_format_of(output: str | None) -> str:
    ending = Path(output or "").suffix.removeprefix(".").lower()
    if ending in ("", "gv"):
        return "dot"
    if ending not in _GRAPH_FORMATS:
        raise click.UsageError(f"`.{ending}` is not a format that tss writes; choose one with --format")
    return ending


@main.command()
@_file
@click.option("--rule", "rules", multiple=True, metavar="NAME", help="Only this rule; may be repeated.")
@click.option(
    "--dyadic", type=_PROPERTY, metavar="PROPERTY", help="The rules' dyadic forms for this property."
)
@click.option("--proof", is_flag=True, help="The argument for each checked property.")
@click.option("--standalone", is_flag=True, help="A whole document.")
@_output
@_effort
def latex(
    file: str,
    rules: tuple[str, ...],
    dyadic: str | None,
    proof: bool,
    standalone: bool,
    output: str | None,
    effort: int,
) -> None:
    """Print the rules, or the proofs of the verdicts, for the mathpartir package."""
    from tss.cli import latex as command

    if proof and (rules or dyadic):
        raise click.UsageError("--proof covers whole relations, so it cannot go with --rule or --dyadic")
    _run(
        lambda: command.latex(
            file,
            rule_names=rules,
            dyadic=BY_NAME[dyadic] if dyadic else None,
            output=output,
            proof=proof,
            standalone=standalone,
            effort=effort,
        )
    )


@main.command()
@_file
@click.option("--all", "everything", is_flag=True, help="Add the verdicts of all twelve properties.")
@_output
@click.option("--verify", is_flag=True, help="Run Coq, and print what it certifies in place of the file.")
@click.option(
    "--timeout",
    type=click.IntRange(1, 1_000_000),
    default=300,
    show_default=True,
    metavar="SECONDS",
    help="With --verify, stop Coq after this long.",
)
@_effort
def coq(file: str, everything: bool, output: str | None, verify: bool, timeout: int, effort: int) -> None:
    """Print the rules for Coq, with a theorem and its proof for each checked verdict.

    With --verify, exits 0 when Coq certifies every checked verdict, be it holds or fails, 1 when it does
    not, and 2 when the input is invalid or Coq is missing.
    """
    from tss.cli import coq as command

    if verify:
        _run(
            lambda: command.certify(
                file, everything=everything, output=output, effort=effort, seconds=timeout
            )
        )
    _run(lambda: command.export(file, everything=everything, output=output, effort=effort))


@main.command()
@click.option("--stdio", is_flag=True, expose_value=False, help="Accepted for editors that pass it.")
@click.option("--clientProcessId", hidden=True, expose_value=False)
def lsp() -> None:
    """Serve the language server protocol on standard input and output."""
    from tss.lsp.main import serve

    serve()
