"""A counterexample on its own, as JSON and as the CSV files that `macverify run` reads."""

import csv
import io
from itertools import count
from pathlib import Path

from verify.exact.witness import Document
from verify.runtime import files, ownership


def as_csv(witness: Document) -> str:
    """The agents as `macverify run` reads them, under the witness's keys, with x1, x2, ... in R^d."""
    first = witness["agents"][0]
    keys = [key for key in first if "roles" in witness or key in ("x", "prediction", "count")]

    def header(form: str) -> list[str]:
        widths = {key: len(first[key]) for key in keys if isinstance(first[key], list)}
        return [form.format(k, j + 1) if k in widths else k for k in keys for j in range(widths.get(k, 1))]

    text = io.StringIO()
    writer, short = csv.writer(text, lineterminator="\n"), header("{}{}")
    writer.writerow(short if len(set(short)) == len(short) else header("{}[{}]"))
    for agent in witness["agents"]:
        writer.writerow(v for k in keys for v in (agent[k] if isinstance(agent[k], list) else [agent[k]]))
    return text.getvalue()


def store(witness: Document, out: Path, with_csv: bool) -> Path:
    """Write under the first name that holds nothing else, so that no earlier file is lost."""
    contents = {".json": files.dumps(witness)}
    if with_csv:
        contents[".csv"] = as_csv(witness)
        if "distances" in witness:
            contents[".distances.csv"] = "".join(",".join(row) + "\n" for row in witness["distances"])
    stems = (out / f"{witness['claim'].replace('/', '+')}-{number}" for number in count(1))
    return ownership.write_beside(stems, contents)
