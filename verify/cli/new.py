"""`macverify new`."""

from pathlib import Path

from verify.cli.output import print_json
from verify.errors import UsageError
from verify.runtime import files


def run_new(path: Path, as_json: bool) -> None:
    if path.suffix != ".py":
        raise UsageError(
            f"A claims file is Python, so its name must end in .py: try {path.name or 'draft'}.py."
        )
    files.check_writable(path)
    if path.exists() or path.is_symlink():
        raise UsageError(f"{path} exists, and is left as it is. Choose another name.")
    files.write(path, Path(__file__).with_name("starter.py.txt").read_bytes())
    if as_json:
        print_json({"file": str(path)})
    else:
        print(f"Wrote {path}. Next: macverify check {path}")
