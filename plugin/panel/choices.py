"""What the user chose in the panel, kept with the project."""

import csv
import json
from dataclasses import asdict, dataclass, field, fields
from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingUtils, QgsProject, QgsVectorLayer

_SCOPE, _KEY = "standcarbon", "panel"
CHOICES_FORMAT = 1
_PATHS = ("table", "folder", "events", "more_events", "opening")
OF_ANY_FILE = ("date", "fill", "biome", "pools", "dead_matter", "region")


@dataclass
class Choices:
    # Layer ids.
    stands: str = ""
    result: str = ""
    table: str = ""
    folder: str = ""
    # With a start, the run is a balance up to the date.
    start: str = ""
    events: str = ""
    more_events: str = ""
    opening: str = ""
    min_age: float = 0
    # The options of `estimate` that are not at their default, by name.
    options: dict[str, Any] = field(default_factory=dict)
    # From a name in the file to a species or a model.
    species: dict[str, str] = field(default_factory=dict)
    title_block: dict[str, str] = field(default_factory=dict)

    def get(self, option: str, key: str = "") -> Any:
        """`key` is for an option that takes pairs."""
        return self.options.get(option, {}).get(key) if key else self.options.get(option)

    def put(self, option: str, key: str, value: Any) -> None:
        """None takes the choice back."""
        held = self.options.setdefault(option, {}) if key else self.options
        held[key or option] = value
        if value is None:
            del held[key or option]

    def forget_reading(self) -> None:
        """Columns and units are those of one file. A clone is the same in any."""
        self.options = {name: value for name, value in self.options.items() if name in OF_ANY_FILE}

    def save(self, project: QgsProject) -> None:
        paths = {name: project.writePath(path) if (path := getattr(self, name)) else "" for name in _PATHS}
        text = json.dumps({"format": CHOICES_FORMAT, **asdict(self), **paths}, ensure_ascii=False)
        if text != project.readEntry(_SCOPE, _KEY)[0]:
            project.writeEntry(_SCOPE, _KEY, text)

    @classmethod
    def load(cls, project: QgsProject) -> "Choices":
        """Those of a later release, or damaged ones, are left alone."""
        try:
            saved = json.loads(project.readEntry(_SCOPE, _KEY)[0])
        except ValueError:
            return cls()
        if not isinstance(saved, dict) or saved.get("format") != CHOICES_FORMAT:
            return cls()
        saved |= {name: project.readPath(saved[name]) for name in _PATHS if saved.get(name)}
        return cls(**{each.name: saved[each.name] for each in fields(cls) if each.name in saved})

    def parameters(self, layer: QgsVectorLayer) -> dict[str, Any]:
        """Those that `check` and `estimate` share."""
        given = {"input": layer.id(), "table": self.table, "species_map": self._species_table(), **self.options}
        given |= {"events": self.events, "more_events": self.more_events} if self.get("date") else {}
        return {
            name.upper(): [f"{key}={item}" for key, item in value.items()] if isinstance(value, dict) else value
            for name, value in given.items()
            if value
        }

    def balance_parameters(self, layer: QgsVectorLayer) -> dict[str, Any]:
        given = self.parameters(layer)
        given.pop("DEAD_MATTER", None)
        own = {"TO": given.pop("DATE", ""), "FROM": self.start, "OPENING": self.opening, "MIN_AGE": self.min_age}
        return given | {name: value for name, value in own.items() if value}

    def _species_table(self) -> str:
        if not self.species:
            return ""
        path = Path(QgsProcessingUtils.generateTempFilename("species.csv"))
        with path.open("w", encoding="utf-8", newline="") as file:
            csv.writer(file, quoting=csv.QUOTE_ALL).writerows([("clone", "species"), *self.species.items()])
        return str(path)
