"""The `example` command: a small made-up estate to try the tools on."""

from pathlib import Path

from ..files.read import read_file
from ..files.write import Content
from ..ground.errors import OutputError
from ..ground.language import tr
from .declarations.typed import ExampleOptions
from .job import Job, Outcome

FOLDER = Path(__file__).parents[2] / "examples"


def run(job: Job, options: ExampleOptions) -> Outcome:
    files: dict[str, Content] = {}
    for source in sorted(FOLDER.iterdir()):
        if source.suffix == ".geojson":
            files[source.stem + ".gpkg"] = job.log(read_file(str(source), job.door))
        elif source.is_file():
            files[source.name] = source.read_bytes()
    target = Path(options.output)
    taken = [name for name in files if (target / name).exists()]
    if taken and not _is_the_example(target):
        raise OutputError(tr("{folder} already holds {names}. Choose another folder.", folder=str(target), names=taken))
    stands = str(target / "stands.gpkg")
    advice = tr("The data is made up. Start with {file}.", file=stands)
    return Outcome({"output": files}, {"stands_file": stands}, [advice])


def _is_the_example(folder: Path) -> bool:
    """A folder that has the example's README may be refreshed."""
    readme = folder / "README.md"
    return readme.is_file() and readme.read_bytes()[:30] == (FOLDER / "README.md").read_bytes()[:30]
