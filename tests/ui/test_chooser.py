"""The chooser, which leads from a question to a tool."""

from spatial_autocorrelation.tools.describing.catalogue import all_tools
from spatial_autocorrelation.ui.desktop.openings import opening_of
from spatial_autocorrelation.ui.desktop.questions import QUESTIONS, Data

TOOLS = {tool.id: tool for tool in all_tools()}
ASKED = [question for questions in QUESTIONS.values() for question in questions]


def test_every_question_has_its_tool_settings_and_answer():
    for question in ASKED:
        tool = TOOLS[question.tool]
        assert question.tool_for(TOOLS, tool.on_raster) is tool, question.text
        assert question.answer in {"", *(answer.key for answer in opening_of(tool).answers)}


def test_every_tool_can_be_reached_in_the_chooser(qgis_app):
    from spatial_autocorrelation.ui.desktop.chooser import Chooser

    chooser = Chooser(None, None)
    reached = set()
    for is_raster in (False, True):
        chooser.is_raster.setChecked(is_raster)
        for index in range(len(Data)):
            chooser.data.setCurrentIndex(index)
            assert chooser.opener.isEnabled() == bool(chooser.questions.count())
            for row in range(chooser.questions.count()):
                chooser.questions.setCurrentRow(row)
                if chooser.chosen:
                    assert chooser.chosen[1].on_raster == is_raster
                    assert chooser.about.text().startswith(chooser.chosen[1].title)
                    reached.add(chooser.chosen[1].id)
    assert reached == set(TOOLS)
