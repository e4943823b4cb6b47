"""Each tool's dialog, with QGIS's real widgets."""

import pytest
from dialog_support import Dialog
from qgis.core import QgsProcessingModelAlgorithm, QgsRasterLayer, QgsVectorLayer
from qgis.PyQt import sip
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QComboBox, QLineEdit
from qgis_support import run
from spatial_autocorrelation.algorithms.options import Family, NeighborRule, Neighbors
from spatial_autocorrelation.tools.describing.catalogue import all_tools
from spatial_autocorrelation.ui.desktop.openings import _OPENINGS, opening_of
from spatial_autocorrelation.ui.desktop.sections import _SECTION_OF
from support import data_path

TOOLS = {tool.id: tool for tool in all_tools()}


@pytest.fixture
def add(project):
    yield lambda name: project.addMapLayer(QgsVectorLayer(data_path(f"{name}.gpkg"), name))
    Dialog.close_all()


def test_the_layouts_name_only_settings_that_exist():
    everywhere = {setting.name for tool in TOOLS.values() for setting in tool.settings}
    assert set(_SECTION_OF) <= everywhere
    for tool_id, opening in _OPENINGS.items():
        assert opening.unfolded | opening.answered <= {each.name for each in TOOLS[tool_id].settings}, tool_id
        assert {answer.other_tool for answer in opening.answers} <= {"", *TOOLS}


@pytest.mark.parametrize("tool", TOOLS)
def test_at_most_six_inputs_can_stand_before_the_first_fold(tool):
    opening = opening_of(TOOLS[tool])
    counts = [1 + len({*opening.first, *answer.needs, *answer.offers}) for answer in opening.answers]
    exclusive = tool == "regression"  # it shows the exposure or the logarithm, never both
    assert max(counts, default=len(opening.first)) - exclusive <= 6
    assert len(TOOLS[tool].about) <= 520


def test_only_what_applies_to_the_layer_and_the_choices_is_shown(add, project):
    add("boston")
    dialog = Dialog("regression")
    assert dialog.offered.isdisjoint({"X_FIELD", "Y_FIELD", "TABLE_CRS", "EXPOSURE", "K", "PREDICTIONS"})
    dialog.set(FAMILY=int(Family.POISSON))
    assert dialog.offered & {"EXPOSURE", "LOG"} == {"EXPOSURE"}
    dialog.set(INPUT=project.addMapLayer(QgsVectorLayer("None?field=x:double&field=v:double", "table", "memory")))
    assert {"X_FIELD", "Y_FIELD", "TABLE_CRS", "K"} <= dialog.offered


def test_a_needed_field_is_not_called_optional(add):
    add("boston")
    dialog = Dialog("explore")
    assert dialog.labels == ["Layer", "Field"]
    assert dialog.passed["FIELD"] == "CMEDV"


def test_an_answer_sets_the_other_answers_values_aside_and_brings_them_back(add):
    add("sids")
    dialog = Dialog("hotspots")
    dialog.choose("What are the data?", "Cases, and a population")
    dialog.choose("Cases", "SID74")
    dialog.choose("Population, or expected cases", "BIR74")
    dialog.choose("What are the data?", "A value at each place")
    assert "POPULATION" not in dialog.offered
    assert not dialog.passed["POPULATION"]
    dialog.choose("What are the data?", "Cases, and a population")
    assert (dialog.passed["FIELD"], dialog.passed["POPULATION"]) == ("SID74", "BIR74")


def test_data_of_another_tool_lead_there(add):
    add("gorilla_nests")
    dialog = Dialog("hotspots")
    dialog.choose("What are the data?", "Events, such as crimes or sightings")
    assert not dialog.window.runButton().isEnabled()
    assert dialog.form.elsewhere.text() == "Go on in “Hot spots of incidents”"


@pytest.mark.parametrize(
    ("given", "answer"),
    [
        ({"FIELDS": ["SID74", "rate"]}, "wide"),
        ({"FIELDS": ["SID74", "rate"], "POPULATION": "BIR74"}, "wide_cases"),
        ({"TIME_FIELD": "BIR74", "FIELD": "SID74", "TIME_STEP": "2"}, "long"),
        ({"TIME_FIELD": "BIR74", "CELL_SIZE": 500}, "events"),
    ],
)
def test_a_run_from_the_history_brings_its_answer_and_keeps_its_values(add, given, answer):
    counties = add("sids")
    dialog = Dialog("emerginghotspots")
    dialog.set(INPUT=counties, **given)
    assert dialog.window.guide.answer.key == answer
    held = {name: dialog.passed[name] for name in dialog.window.guide.opening.answered if dialog.holds(name)}
    assert held == given
    assert set(given) <= dialog.visible


def test_a_neighbor_setting_is_set_aside_while_another_kind_is_chosen(add):
    add("boston")
    dialog = Dialog("lisa")
    dialog.set(K=4)
    assert "K" in dialog.visible
    dialog.set(NEIGHBORS=int(Neighbors.BAND), DISTANCE=250.5)
    assert (dialog.passed["K"], dialog.passed["DISTANCE"], "K" in dialog.offered) == (NeighborRule.k, 250.5, False)
    dialog.set(NEIGHBORS=int(Neighbors.NEAREST))
    assert (dialog.passed["K"], dialog.passed["DISTANCE"]) == (4, None)


def test_a_preset_shows_its_values(add):
    add("boston")
    dialog = Dialog("lisa")
    dialog.set(RULE=1)
    assert (dialog.passed["CORRECTION"], dialog.passed["PERMUTATIONS"]) == (0, 999)
    assert {"CORRECTION", "PERMUTATIONS"} <= dialog.visible


def test_the_weights_file_stays_while_it_is_typed(add):
    add("boston")
    dialog = Dialog("moran")
    dialog.set(DISTANCE=500)
    dialog.set(NEIGHBORS=int(Neighbors.FILE))
    box = dialog.form.rows["WEIGHTS_FILE"].findChild(QLineEdit)
    for letter in "w.gal":
        QTest.keyClicks(box, letter)
        assert "WEIGHTS_FILE" in dialog.visible
    assert dialog.inputs.value("WEIGHTS_FILE") == "w.gal"


def test_the_next_dialog_starts_on_the_users_data_with_what_was_last_used(add, project):
    counties = add("sids")
    add("boston")
    first = Dialog("hotspots")
    first.set(INPUT=counties, FIELD="SID74", POPULATION="BIR74", NEIGHBORS=int(Neighbors.NEAREST), K=5)
    first.window.algorithmFinished.emit(True, {})
    result = run("correlogram", INPUT=counties, FIELD="SID74", OUTPUT="TEMPORARY_OUTPUT")["OUTPUT"]
    result.setName("a table of classes")
    project.addMapLayer(result)
    second = Dialog("lisa")
    assert second.inputs.layer("INPUT") is counties
    assert [second.passed[name] for name in ("FIELD", "POPULATION", "NEIGHBORS", "K")] == ["SID74", "BIR74", 4, 5]
    assert {"POPULATION", "K"} <= second.visible
    second.choose("Layer", "boston")
    assert [second.passed[name] for name in ("FIELD", "NEIGHBORS", "K")] == ["CMEDV", 0, NeighborRule.k]
    assert not second.passed["POPULATION"]


def options_in(widget):
    boxes = [widget] if isinstance(widget, QComboBox) else widget.findChildren(QComboBox)
    return [box.itemText(row) for box in boxes for row in range(box.count())]


def test_every_kind_of_dialog_offers_only_the_options_that_work(add, project, qgis_app):
    from processing.gui.BatchAlgorithmDialog import BatchAlgorithmDialog
    from processing.modeler.ModelerParametersDialog import ModelerParametersDialog

    project.addMapLayer(QgsRasterLayer(data_path("meuse_dist.tif"), "distance"))
    algorithm = qgis_app.processingRegistry().algorithmById("autocorr:rasterlisa")
    own = Dialog("rasterlisa")
    batch = BatchAlgorithmDialog(algorithm.create())
    model = QgsProcessingModelAlgorithm()
    in_model = ModelerParametersDialog(algorithm.create(), model)
    qgis_app.processEvents()
    for window in (own.window, batch, in_model):
        assert Neighbors.ROOK.label in options_in(window)
        assert Neighbors.NEAREST.label not in options_in(window)
        sip.delete(window)


def test_a_batch_takes_a_population_of_the_layer_itself(add, qgis_app):
    from processing.gui.BatchAlgorithmDialog import BatchAlgorithmDialog

    add("sids")
    batch = BatchAlgorithmDialog(qgis_app.processingRegistry().createAlgorithmById("autocorr:emerginghotspots"))
    (wrapper,) = [
        each
        for each in filter(None, batch.mainWidget().wrappers[0])
        if each.parameterDefinition().name() == "POPULATION"
    ]
    QTest.keyClicks(wrapper.wrappedWidget(), "BIR74")
    assert wrapper.parameterValue() == "BIR74"
    sip.delete(batch)
