"""The title block of a report or a map sheet."""

from collections.abc import Mapping

from ...files.title_block import TITLE_BLOCK_FILE, load_title_block, store_title_block
from ...ground.fields import TITLE_BLOCK
from ...ground.language import tr
from ..job import Job


def title_block(job: Job, given: Mapping[str, str]) -> list[tuple[str, str]]:
    """Labels and texts: what is given now, over what was given before. It ends with the places to sign."""
    path, new = job.door.settings_folder / TITLE_BLOCK_FILE, {name: str(text).strip() for name, text in given.items()}
    old = load_title_block(path)
    block = {name: text for name, text in (old | new).items() if text and text != "-"}
    if kept := [block[name] for name in TITLE_BLOCK if name in block and name not in new]:
        job.say(tr("The title block has, from an earlier run: {texts}. Change it with --title-block.", texts=kept))
    if block != old:
        try:
            store_title_block(path, block)
        except OSError as error:
            job.warn(tr("The title block could not be remembered: {cause}.", cause=error.strerror or str(error)))
    return [
        *((tr(label), block.get(name, "")) for name, label in TITLE_BLOCK.items()),
        (tr("Place and date"), ""),
        (tr("Signature"), ""),
    ]
