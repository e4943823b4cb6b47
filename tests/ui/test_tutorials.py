"""Follows each tutorial's clicks in the real dialogs, from its example onwards in one project."""

from pathlib import Path

import pytest
from dialog_support import Dialog
from spatial_autocorrelation.plugin import EXAMPLES, examples
from spatial_autocorrelation.tools.describing.catalogue import all_tools
from spatial_autocorrelation.tools.describing.settings import Kind
from tutorials import PAGES, example_of, printed_by, steps_of

TOOLS = {tool.title: tool for tool in all_tools()}
# qgis_process takes seconds to start. These use every form of argument, and the others must equal their dialogs.
IN_QGIS_PROCESS = ("autocorr:synchrony", "autocorr:mantelcorrelogram")


def settings_in(arguments, tool):
    verb, tool_id, separator, *pairs = arguments
    assert (verb, tool_id, separator) == ("run", f"autocorr:{tool.id}", "--")
    given = {}
    for name, value in (pair.split("=", 1) for pair in pairs):
        given.setdefault(name, []).append(value)
    outputs = {output.name for output in tool.outputs}
    typed = {name: ";".join(values) for name, values in given.items() if name not in outputs}
    for choice in tool.settings:  # the dialog shows what a preset stands for
        preset = choice.presets[int(typed[choice.name])] if choice.presets and choice.name in typed else {}
        typed.update({name: str(int(value)) for name, value in preset.items()})
    return typed


def as_typed(dialog, name):
    value, kind = dialog.inputs.value(name), dialog.inputs.settings[name].kind
    if kind in (Kind.LAYER, Kind.POLYGONS, Kind.LINES):
        return Path(dialog.inputs.layer(name).source().split("|")[0]).name
    if kind == Kind.RASTERS:
        return ";".join(Path(source).name for source in value)
    if kind == Kind.FIELDS:
        return ";".join(value)
    if kind == Kind.FLAG:
        return str(value).lower()
    return f"{float(value):g}" if kind in (Kind.CHOICE, Kind.INTEGER, Kind.NUMBER) else value.replace(", ", ",")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_the_clicks_give_the_command_beside_them_and_the_finding_below(page, project, undrawn):
    from spatial_autocorrelation.ui.desktop.examples import add_example

    steps = steps_of(page)
    assert len(steps) == page.read_text("utf-8").count("```sh")
    add_example([EXAMPLES / name for name in examples()[example_of(page)]])
    try:
        for step in steps:
            dialog = Dialog(TOOLS[step.title].id)
            for label, item in step.clicks:
                dialog.choose(label, item)
            held = {name: as_typed(dialog, name) for name in dialog.inputs.settings if dialog.holds(name)}
            assert held == settings_in(step.arguments, TOOLS[step.title])
            assert dialog.run()["SUMMARY"] == step.quoted
    finally:
        Dialog.close_all()


@pytest.mark.parametrize("tool", IN_QGIS_PROCESS)
def test_a_command_prints_what_is_quoted(tool, installed, tmp_path):
    (step,) = [step for page in PAGES for step in steps_of(page) if step.arguments[1] == tool]
    assert f"SUMMARY:\t{step.quoted}\n" in printed_by(step.arguments, installed, tmp_path)
