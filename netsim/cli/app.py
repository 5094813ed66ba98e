"""This module defines the commands and their options.

Each command imports what it needs, so that none waits for the libraries of another.
"""

import atexit
import gc
import json
import os
import sys
import threading
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NoReturn

import typer

from netsim.cli.options import EngineOption, OutputFormat, PictureFormat
from netsim.cli.streams import guard_streams, lost_output
from netsim.core import limits
from netsim.core.errors import InternalError, Origin, Refusal, internal_error
from netsim.core.package import __version__
from netsim.core.terminal import printable, tell, warn

if TYPE_CHECKING:
    from netsim.scenario.case import ValidScenario

_ERRORS_SHOWN = 200
_REFUSED, _INTERNAL_ERROR = 2, 70  # exit statuses; the second is EX_SOFTWARE of sysexits.h

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)


ScenarioFile = Annotated[Path, typer.Argument(metavar="FILE", help="A scenario file.")]
Format = Annotated[OutputFormat, typer.Option("--format", help="json and csv write files only with --out.")]
Out = Annotated[Path | None, typer.Option(metavar="DIR", help="For the results; reports/<file stem> by default.")]
Figures = Annotated[PictureFormat | None, typer.Option(help="Also save each figure of the report in DIR/figures.")]
Assignments = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="PATH=VALUE", help="Change a value in every case, as in topology.size=32."),
]


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"netsim {__version__}")
        raise typer.Exit


@app.callback()
def netsim(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Simulate interconnection networks whose hardware fails and gets repaired."""


@app.command()
def run(
    file: ScenarioFile,
    engine: Annotated[
        EngineOption, typer.Option(help="auto is compiled, unless the job needs SimPy.")
    ] = EngineOption.AUTO,
    replications: Annotated[
        str | None, typer.Option(metavar="N", help="In place of the scenario's number, as in 500 or 10k.")
    ] = None,
    seed: Annotated[int | None, typer.Option(help="In place of the scenario's seed.")] = None,
    workers: Annotated[
        int | None, typer.Option(min=1, max=limits.WORKERS, help="Cores to use; all of them by default.")
    ] = None,
    assignments: Assignments = None,
    trace: Annotated[Path | None, typer.Option(metavar="FILE", help="Write every event as CSV.")] = None,
    output_format: Format = OutputFormat.TABLE,
    out: Out = None,
    resume: Annotated[bool, typer.Option("--resume", help="Go on from the checkpoint among the results.")] = False,
    scheduler: Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler.")] = None,
    figures: Figures = None,
) -> None:
    """Simulate a scenario."""
    from netsim.cli.commands.run import run_scenario

    scenario = _read(file, assignments or [], replications=replications, seed=seed)
    run_scenario(file, scenario, engine, workers, trace, output_format, out, resume, scheduler, figures)


@app.command()
def solve(
    file: ScenarioFile,
    bounds: Annotated[bool, typer.Option("--bounds", help="Add every known bound and approximation.")] = False,
    effort: Annotated[
        float,
        typer.Option(min=limits.LEAST_EFFORT, max=limits.MOST_EFFORT, help="Multiply the limits on states and steps."),
    ] = 1,
    assignments: Assignments = None,
    output_format: Format = OutputFormat.TABLE,
    out: Out = None,
    figures: Figures = None,
) -> None:
    """Find exact answers, or else bounds."""
    from netsim.cli.commands.solve import solve_scenario

    scenario = _read(file, assignments or [])
    solve_scenario(file, scenario, assignments or [], bounds, effort, output_format, out, figures)


@app.command()
def report(
    sources: Annotated[list[Path], typer.Argument(metavar="DIR...", help="Folders of results, or their JSON files.")],
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="By default beside the results, or reports/side-by-side for several."),
    ] = None,
    figures: Figures = None,
) -> None:
    """Rebuild a report from stored results, or set several side by side."""
    from netsim.cli.commands.report import rebuild

    rebuild(sources, out, figures)


@app.command()
def check(file: ScenarioFile, assignments: Assignments = None) -> None:
    """Validate a scenario, and say what would run."""
    from netsim.report.description import describe

    for line in describe(_read(file, assignments or [])):
        print(printable(line))


@app.command()
def topology(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A scenario or a topology file.")],
    draw: Annotated[Path | None, typer.Option(metavar="FILE", help="Draw it as .svg, .png or .pdf.")] = None,
    export: Annotated[Path | None, typer.Option(metavar="FILE", help="Write it as GraphML.")] = None,
    case: Annotated[str | None, typer.Option(metavar="NAME", help="One entry of `compare`.")] = None,
    assignments: Assignments = None,
) -> None:
    """Print a network's properties, draw it or export it."""
    from netsim.cli.commands.topology import inspect_topology

    inspect_topology(file, assignments or [], case, draw, export)


@app.command()
def examples(
    folder: Annotated[Path | None, typer.Argument(metavar="[DIR]", help="Where to copy them.")] = None,
) -> None:
    """List the bundled scenarios and topologies, or copy them to DIR."""
    from netsim.cli.examples import copy_examples, list_examples

    if folder:
        count = copy_examples(folder)
        print(printable(f"{folder} has the {count} examples. Try: netsim run {folder / 'scenarios' / 'cmmp.yaml'}"))
        return
    titles = dict(list_examples())
    for name, title in titles.items():
        print(f"{name:{max(map(len, titles))}}   {title}")


@app.command()
def schema() -> None:
    """Print the JSON Schema of scenario files."""
    from netsim.scenario.json_schema import json_schema

    print(json.dumps(json_schema(), indent=1))


def _read(file: Path, assignments: list[str], **run_options: int | str | None) -> "ValidScenario":
    """Load a scenario with `--set` and the options that stand for keys of `run`, and print its warnings."""
    from netsim.scenario.load import load
    from netsim.scenario.sweep import Setting, parse_settings

    options = (Setting(f"--{key}", f"run.{key}", str(value)) for key, value in run_options.items() if value is not None)
    scenario = load(file, [*parse_settings(assignments), *options])
    warn(scenario.warnings)
    return scenario


def main() -> None:
    """Run the command line, and turn any error into a message and an exit status."""
    gc.set_threshold(100_000)  # imports make many objects, and none is garbage
    atexit.register(gc.freeze)  # nor need they be collected at exit
    guard_streams()
    try:
        app(prog_name="netsim")
    except Refusal as error:
        _report(error)
    except MemoryError:
        tell("error: out of memory; use fewer --workers or a smaller network")
        _exit(_REFUSED)
    except OSError as error:
        tell(f"error: {error}")
        _exit(_REFUSED)
    except Exception as error:
        _report(internal_error(error, Origin("netsim")))
    except SystemExit as stop:
        if isinstance(stop.code, int) and stop.code > 128:  # by a signal
            tell("Interrupted.")
            _exit(stop.code)
        if lost := lost_output():
            tell(f"error: standard output cannot be written: {lost.strerror}")
            _exit(_REFUSED)
        raise


def _report(error: Refusal) -> NoReturn:
    for problem in error.args[:_ERRORS_SHOWN]:
        tell(f"error: {problem}")
    if len(error.args) > _ERRORS_SHOWN:
        tell(f"and {len(error.args) - _ERRORS_SHOWN:,} more errors")
    _exit(_INTERNAL_ERROR if isinstance(error, InternalError) else _REFUSED)


def _exit(status: int) -> NoReturn:
    """Exit with a status. A usual exit would wait for worker threads, and some of their work cannot be cancelled."""
    if any(not thread.daemon for thread in threading.enumerate() if thread is not threading.main_thread()):
        os._exit(status)
    sys.exit(status)
