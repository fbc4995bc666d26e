"""The commands and their options. Each imports its code when it runs, which keeps `--help` quick."""

from pathlib import Path
from typing import Annotated

import typer

app = typer.Typer(
    help="Prove or refute a paper's claims by machine.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)

Json = Annotated[bool, typer.Option("--json", help="Print one JSON document and nothing else.")]
Targets = Annotated[list[str] | None, typer.Argument(metavar="[ID]...", help="Default: all bundled claims.")]
Fresh = Annotated[bool, typer.Option("--fresh", help="Use no cache and no stored witness.")]
Jobs = Annotated[int | None, typer.Option(min=1, max=512, metavar="N", help="Workers. Default: one a core.")]
Timeout = Annotated[float, typer.Option(min=0.001, max=1e6, metavar="S", help="Seconds for one solver job.")]
UpdateBaseline = Annotated[
    bool, typer.Option("--update-baseline", help="Record these results as the baseline.")
]


@app.command()
def check(
    targets: Targets = None,
    out: Annotated[Path, typer.Option(metavar="DIR", help="The report folder.")] = Path("reports"),
    fresh: Fresh = False,
    jobs: Jobs = None,
    timeout: Timeout = 60.0,
    update_baseline: UpdateBaseline = False,
    as_json: Json = False,
) -> None:
    """Check claims and write the report."""
    from verify.checking.checker import Settings
    from verify.cli.check import run_check

    raise typer.Exit(
        run_check(targets or [], out, Settings(fresh, jobs, timeout, out), update_baseline, as_json)
    )


@app.command("list")
def list_claims(targets: Targets = None, as_json: Json = False) -> None:
    """List the claims, with their recorded verdicts."""
    from verify.cli.browse import run_list

    run_list(targets or [], as_json)


@app.command()
def show(id: Annotated[str, typer.Argument(metavar="ID")], as_json: Json = False) -> None:
    """Show one claim's statement, hypotheses and proof outline."""
    from verify.cli.browse import run_show

    run_show(id, as_json)


@app.command()
def replay(file: Annotated[Path, typer.Argument(metavar="FILE")], as_json: Json = False) -> None:
    """Re-evaluate a witness exactly, without a solver."""
    from verify.cli.replay import run_replay

    raise typer.Exit(run_replay(file, as_json))
