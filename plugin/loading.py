"""What happens to an output as QGIS loads it: its style, and which layer is left active for the next step."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from qgis.core import QgsProcessingLayerPostProcessorInterface

from ..core.ground.language import current_language, speaking
from .desktop import activate_soon
from .styles import apply_style


@dataclass
class NextLayer:
    """The layer that the user goes on with. Every dialog starts from the active one."""

    id: str | None = None


class Styler(QgsProcessingLayerPostProcessorInterface):
    """Styles an output on the main thread, once QGIS has loaded it."""

    # QGIS owns the C++ half only: without a reference here, the Python half is collected and nothing is styled.
    _waiting: list["Styler"] = []

    def __init__(
        self, qml: str | None, style: Callable[[Any], None] | None, next_layer: NextLayer, is_next: bool
    ) -> None:
        super().__init__()
        self._qml, self._style, self._language = qml, style, current_language()
        self._next_layer, self._is_next = next_layer, is_next
        self._waiting[:] = [*self._waiting[-999:], self]

    def postProcessLayer(self, layer: Any, context: Any, feedback: Any) -> None:
        if self._qml:
            apply_style(layer, self._qml)
        if self._style:
            with speaking(self._language):
                self._style(layer)
        layer.triggerRepaint()
        if self._is_next:
            self._next_layer.id = layer.id()
        if self._next_layer.id:
            activate_soon(self._next_layer.id)
