"""Any command as a Processing algorithm."""

from collections.abc import Callable
from functools import partial
from html import escape
from typing import Any

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingException,
    QgsProcessingOutputNumber,
    QgsProcessingOutputString,
)
from qgis.PyQt.QtGui import QIcon

from ..core.commands.declarations.option import Command, Option
from ..core.commands.reporter import Reporter
from ..core.files.layer_paths import split_layer
from ..core.ground.errors import Cancelled, StandCarbonError
from ..core.ground.fields import TITLE_BLOCK
from ..core.ground.language import LANGUAGES, speaking, tr
from ..core.ground.option_names import naming_options
from ..core.ground.variables import FACTORS, STAND_VARIABLES
from .desktop import announce, on_main_thread, reload_layers_of
from .feedback import FeedbackReporter
from .help import help_url
from .icons import ICONS
from .loading import NextLayer, Styler
from .option_names import name_in_toolbox
from .packages import load_shapely
from .parameters import parameters_of, picker_name, without_blanks
from .requirements import ESSENTIAL, missing_requirements
from .styles import load_own_style
from .thread_state import keep_thread_state


class CommandAlgorithm(QgsProcessingAlgorithm):
    """A subclass names its command."""

    command: Command
    # What an output needs beyond the style that core gives it.
    styles: dict[str, Callable[[Any], None]] = {}
    packages: tuple[str, ...] = ESSENTIAL
    pickers: tuple[str, ...] = tuple(name for name in STAND_VARIABLES if name not in FACTORS)
    common: tuple[str, ...] = ()
    # The input or output that is left as the active layer.
    goes_on_with = "OUTPUT"
    # The files that the message bar offers to open.
    announced: tuple[str, ...] = ()
    _results: dict[str, Any] = {}

    def name(self) -> str:
        return self.command.name

    def displayName(self) -> str:
        return tr(self.command.title)

    def group(self) -> str:
        return tr(self.command.group)

    def groupId(self) -> str:
        return self.command.group.lower().replace(" ", "-")

    def shortHelpString(self) -> str:
        return escape(tr(self.command.help), quote=False)

    def helpUrl(self) -> str:
        return help_url(self.command)

    def tags(self) -> list[str]:
        return tr("carbon,forest,biomass,CO2,stand,inventory").split(",")

    def svgIconPath(self) -> str:
        own = ICONS / f"{self.groupId()}.svg"
        return str(own if own.exists() else ICONS / "standcarbon.svg")

    def icon(self) -> QIcon:
        return QIcon(self.svgIconPath())

    def createInstance(self) -> "CommandAlgorithm":
        return type(self)()

    def initAlgorithm(self, config: Any = None) -> None:
        for parameter in parameters_of(self.command, self.pickers, self.common):
            self.addParameter(parameter)
        for name, label in self.command.numbers.items():
            kind = QgsProcessingOutputString if name.endswith("_file") else QgsProcessingOutputNumber
            self.addOutput(kind(name.upper(), tr(label)))

    def checkParameterValues(self, parameters: dict[str, Any], context: Any) -> tuple[bool, str]:
        """Paths are left to the run, since core reads files that QGIS cannot and says what is wrong with the rest."""
        if missing := missing_requirements(self.packages):
            return False, missing
        parameters = without_blanks(parameters)
        for definition in self.parameterDefinitions():
            value = parameters.get(definition.name())
            skipped = isinstance(value, str) and value and definition.type() in ("source", "raster")
            defaulted = value is None and (definition.defaultValue() is not None or definition.name() == "OUTPUT")
            if not skipped and not defaulted and not definition.checkValueIsAcceptable(value, context):
                return False, tr(
                    "{option} is missing or wrong.", option=f"{definition.description()} ({definition.name()})"
                )
        return True, ""

    def own_run(self, context: Any) -> Callable[..., Any] | None:
        """For a command that needs QGIS itself; the others run in core."""
        return None

    def processAlgorithm(self, parameters: dict[str, Any], context: Any, feedback: Any) -> dict[str, Any]:
        if missing := missing_requirements(self.packages):
            raise QgsProcessingException(missing)
        load_shapely()
        parameters = without_blanks(parameters)
        language = self.parameterAsEnumString(parameters, "LANGUAGE", context)
        reporter = FeedbackReporter(feedback)
        namer = (reporter.listener and reporter.listener.namer) or partial(name_in_toolbox, self)
        try:
            with speaking(language if language in LANGUAGES else None), naming_options(namer):
                return self._run(parameters, context, reporter)
        except Cancelled as cancelled:
            feedback.pushInfo(str(cancelled))
            return {}
        except StandCarbonError as error:
            message = str(error)
            if reporter.listener:
                reporter.listener.refusal = error.with_traceback(None)
        # Raised out here, or QGIS would print the traceback of a user's mistake.
        raise QgsProcessingException(message)

    def load_file(self, context: Any, results: dict[str, Any], name: str, title: str) -> None:
        """Opens a layer that lies inside an output folder."""
        if results.get(name) and context.project() is not None:
            details = context.LayerDetails(title, context.project(), name)
            details.forceName = True
            context.addLayerToLoadOnCompletion(results[name], details)
            context.layerToLoadOnCompletionDetails(results[name]).setPostProcessor(
                Styler(None, load_own_style, NextLayer(), True)
            )

    def _run(self, parameters: dict[str, Any], context: Any, reporter: FeedbackReporter) -> dict[str, Any]:
        keep_thread_state()
        from ..core.commands.execute import execute
        from ..core.files.write import as_written
        from ..core.presenting.layer_style import layer_style
        from ..core.tables.layer import Layer
        from .door import QgisDoor
        from .sinks import load_when_done, write_sink
        from .sources import loaded_layer_id

        options = [option for option in self.command.options if not option.shell_only]
        given = {option.name: self._value(option, parameters, context, reporter) for option in options}
        door = QgisDoor(lambda done: reporter.progress(0.15 * done))
        outcome = execute(self.command, given, door, reporter, self.own_run(context))
        if outcome.nothing_estimated:
            reporter.warn(tr("No stand could be estimated. The notes give each one's reason."))
        results = {name.upper(): outcome.numbers.get(name) for name in self.command.numbers}
        if reporter.listener:
            reporter.listener.details = outcome.details or _headline(outcome.outputs.get("output"))
            if not reporter.listener.wants_layers:
                return results
        next_layer = NextLayer(
            loaded_layer_id(parameters.get("INPUT"), context) if self.goes_on_with == "INPUT" else None
        )
        for option in options:
            name, content, place = option.name.upper(), outcome.outputs.get(option.name), given[option.name]
            if not option.is_output or content is None or not place:
                continue
            if place is True and isinstance(content, Layer):
                place = write_sink(self, parameters, name, context, content, reporter.progress)
            elif option.kind == "out_layer":
                place = as_written(place)
                load_when_done(self, parameters, name, context, place)
            results[name] = place
            if context.willLoadLayerOnCompletion(place):
                qml = layer_style(content) if isinstance(content, Layer) else None
                styler = Styler(qml, self.styles.get(name), next_layer, name == self.goes_on_with)
                context.layerToLoadOnCompletionDetails(place).setPostProcessor(styler)
        self._results = results
        return results

    def postProcessAlgorithm(self, context: Any, feedback: Any) -> dict[str, Any]:
        outputs = {each.name(): self._results.get(each.name()) for each in self.destinationParameterDefinitions()}
        files = {name: split_layer(place)[0] for name, place in outputs.items() if place}
        if context.project() is not None:
            on_main_thread(partial(reload_layers_of, context.project(), list(files.values())))
        for name in files.keys() & self.announced:
            on_main_thread(partial(announce, self.parameterDefinition(name).description(), files[name]))
        # Empty, so that the run's own results stand.
        return {}

    def _value(self, option: Option, parameters: dict[str, Any], context: Any, reporter: Reporter) -> Any:
        from .sinks import layer_destination
        from .sources import raster_source, read_source

        name = option.name.upper()
        if option.kind in ("layer", "table"):
            return read_source(self, parameters, name, context, lambda done: reporter.progress(0.15 * done))
        if option.kind == "raster" or option.name == "raster_crs":
            path, crs = raster_source(parameters.get("RASTER"), context)
            return path if option.kind == "raster" else self.parameterAsString(parameters, name, context) or crs
        if option.kind == "out_layer":
            return layer_destination(self, parameters, name, context)
        if option.is_output:
            raster = "tif" in option.choices
            return (self.parameterAsOutputLayer if raster else self.parameterAsFileOutput)(parameters, name, context)
        if option.kind == "flag":
            return self.parameterAsBoolean(parameters, name, context)
        if option.kind == "pairs":
            return self._pairs(option, parameters, context)
        if option.kind in ("columns", "names") and isinstance(parameters.get(name), list):
            return parameters[name]
        text = self.parameterAsString(parameters, name, context)
        # The dialog always sends a choice; its first one is "not given", so that a recorded run can supply it.
        unchosen = (
            option.kind == "choice" and not option.required and text == self.parameterDefinition(name).defaultValue()
        )
        return None if unchosen else text

    def _pairs(self, option: Option, parameters: dict[str, Any], context: Any) -> dict[str, Any]:
        name = option.name.upper()
        typed = parameters.get(name)
        pairs = option.clean(
            typed if isinstance(typed, (list, dict)) else self.parameterAsString(parameters, name, context)
        )
        boxes = {
            "field": {v: picker_name(v) for v in self.pickers},
            "set": {f: f.upper() for f in FACTORS},
            "title_block": {name: name.upper() for name in TITLE_BLOCK},
        }
        for key, box in boxes.get(option.name, {}).items():
            if text := self.parameterAsString(parameters, box, context).strip():
                pairs[key] = text
        return dict(pairs)


def _headline(output: object) -> object:
    from ..core.forestry.stock.stored import as_result
    from ..core.presenting.headline import Headlines
    from ..core.tables.layer import Layer

    return Headlines(as_result(output)).of() if isinstance(output, Layer) and output.is_result else None
