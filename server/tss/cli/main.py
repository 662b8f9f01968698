"""The `tss` command. Each subcommand imports what it needs, so that the others start quickly."""

import gc
import os
import sys
from collections.abc import Callable

import click

from tss._version import __version__
from tss.logic.budget import run_deep
from tss.logic.properties import BY_NAME

_PROPERTY = click.Choice(list(BY_NAME))


def _run(command: Callable[[], int]) -> None:
    """Turns whatever goes wrong into a message and an exit code."""
    from tss.cli.inputs import Failure
    from tss.cli.terminal import complain

    try:
        status = run_deep(command)
        sys.stdout.flush()
    except Failure as failure:
        complain(str(failure))
        status = failure.status
    except BrokenPipeError:
        # The reader has seen enough; Python must not try to flush again on exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        status = 141
    except KeyboardInterrupt:
        status = 130
    except OSError as error:
        complain(f"cannot write the output: {error.strerror or error}")
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        status = 2
    except Exception as error:
        complain(f"internal error ({type(error).__name__}: {error}); please report it, with the file")
        status = 2
    sys.exit(status)


@click.group(context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="tss", message="%(prog)s %(version)s")
def main() -> None:
    """Check the rules of a structural operational semantics for bounded nondeterminism."""
    # Checks make many small objects and few cycles.
    gc.set_threshold(50_000, 20, 100)


@main.command()
@click.argument("paths", nargs=-1, required=True)
@click.option("--all", "everything", is_flag=True, help="Add the verdicts of all twelve properties.")
@click.option("--strict", is_flag=True, help="Also exit 1 when a checked property is out of format.")
@click.option("--format", "output", type=click.Choice(["text", "json"]), default="text", help="How to print the result.")
@click.option("--fix", is_flag=True, help="Apply the safe fixes first.")
@click.option("--diff", is_flag=True, help="Print the safe fixes as a diff, and change nothing.")
def check(paths: tuple[str, ...], everything: bool, strict: bool, output: str, fix: bool, diff: bool) -> None:
    """Check files, folders, or - for standard input.

    Exits 0 when every checked property holds, 1 when one fails or is unknown, and 2 when input is
    unreadable or invalid.
    """
    from tss.cli import check as command
    from tss.cli.rewrite import show_fixes

    if diff and output == "json":
        raise click.UsageError("--diff prints a diff, so it cannot go with --format json")
    options = command.Options(everything, strict, output == "json", fix)
    _run(lambda: show_fixes(paths) if diff else command.check(paths, options))


@main.command()
@click.argument("file")
@click.option("--rule", metavar="NAME", help="Only this rule.")
@click.option("--property", "prop", type=_PROPERTY, metavar="PROPERTY", help="This property, not the checked ones.")
def explain(file: str, rule: str | None, prop: str | None) -> None:
    """Show verdicts with their reasons, dyadic forms, the stratification, supports and S-types."""
    from tss.cli import explain as command

    _run(lambda: command.explain(file, rule, BY_NAME.get(prop or "")))


@main.command()
@click.argument("paths", nargs=-1, required=True)
@click.option("--check", "only_check", is_flag=True, help="Change nothing; exit 1 if a file would change.")
def fmt(paths: tuple[str, ...], only_check: bool) -> None:
    """Format files in place, or - from standard input to standard output."""
    from tss.cli.rewrite import format_files

    _run(lambda: format_files(paths, only_check=only_check))


@main.command()
@click.option("--stdio", is_flag=True, expose_value=False, help="Accepted for editors that pass it.")
@click.option("--clientProcessId", hidden=True, expose_value=False)
def lsp() -> None:
    """Serve the language server protocol on standard input and output."""
    from tss.lsp.main import serve

    serve()
