"""A run's log, progress and outcome, as Processing and the panel hear of them."""

import re
from collections.abc import Callable
from typing import Any

from qgis.core import QgsProcessingFeedback

from ..core.commands.reporter import Reporter
from ..core.ground.errors import Cancelled, StandCarbonError
from ..core.ground.language import tr
from ..core.presenting.document import TextTable, to_rich_text


class Listener(QgsProcessingFeedback):
    """For a caller that wants a run's own findings beside its log."""

    # How messages name options, if not as the dialogs do.
    namer: Callable[[str, str, str], str] | None = None
    wants_layers = True

    def __init__(self) -> None:
        super().__init__()
        self.warnings: list[str] = []
        # By the option of each input.
        self.columns: dict[str, list[str]] = {}
        self.details: Any = None
        self.refusal: StandCarbonError | None = None
        self.errors: list[str] = []

    def reportError(self, error: str, fatalError: bool = False) -> None:
        self.errors.append(error)


class FeedbackReporter(Reporter):
    def __init__(self, feedback: Any) -> None:
        self._feedback = feedback
        self.listener = feedback if isinstance(feedback, Listener) else None

    def say(self, message: str) -> None:
        if not isinstance(message, TextTable):
            self._feedback.pushInfo(message)
        elif hasattr(self._feedback, "pushFormattedMessage"):
            self._feedback.pushFormattedMessage(to_rich_text([message.table]), str(message))
        else:
            # Before 3.36 the log takes no HTML. This has a fixed width, and would lose plain runs of spaces.
            self._feedback.pushConsoleInfo(re.sub(r"(?m)^ +| {2,}", lambda gap: "\xa0" * len(gap[0]), message))

    def warn(self, message: str) -> None:
        self._feedback.pushWarning(message)
        if self.listener:
            self.listener.warnings.append(message)

    def opened(self, role: str, columns: list[str]) -> None:
        if self.listener:
            self.listener.columns[role] = columns

    def progress(self, fraction: float) -> None:
        self._feedback.setProgress(100 * fraction)
        if self._feedback.isCanceled():
            raise Cancelled(tr("Cancelled. Any earlier output is unchanged."))
