"""The `models` command."""

from ..ground.language import tr
from ..presenting.document import to_html, to_lines
from ..presenting.model_pages import describe, overview, reference
from .declarations.typed import ModelsOptions
from .job import Job, Outcome
from .steps.models import open_catalogue


def run(job: Job, options: ModelsOptions) -> Outcome:
    catalogue = open_catalogue(job, options.models)
    if options.id:
        page = shown = describe(catalogue.get(options.id), catalogue)
    else:
        page, shown = reference(catalogue), [overview(catalogue)]
    html = to_html(tr("Model reference"), page) if options.output else None
    return Outcome({"output": html}, summary=to_lines(shown))
