"""The `example` command: a small made-up estate to try the tools on."""

from pathlib import Path
from typing import Any

from ..files.read import read_file
from ..ground.errors import OutputError
from ..ground.language import tr
from .job import Job, Outcome

FOLDER = Path(__file__).parents[2] / "examples"


def run(job: Job) -> Outcome:
    files: dict[str, Any] = {}
    for source in sorted(FOLDER.iterdir()):
        if source.suffix == ".geojson":
            files[source.stem + ".gpkg"] = read_file(job, str(source))
        elif source.is_file():
            files[source.name] = source.read_bytes()
    target = Path(job["output"])
    # A folder that has the example's README is the example, and may be refreshed.
    ours = (target / "README.md").is_file() and (target / "README.md").read_bytes()[:30] == files["README.md"][:30]
    if not ours and (taken := [name for name in files if (target / name).exists()]):
        raise OutputError(tr("{folder} already holds {names}. Choose another folder.", folder=str(target), names=taken))
    stands = str(target / "stands.gpkg")
    return Outcome(
        {"output": files}, {"stands_file": stands}, [tr("The data is made up. Start with {file}.", file=stands)]
    )
