"""One of a run's figures at a time, drawn when it is first looked at."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QImage, QPainter, QPixmap
from qgis.PyQt.QtWidgets import QDialog, QLabel, QScrollArea, QVBoxLayout, QWidget

from ...algorithms.errors import AnalysisError
from ...algorithms.progress import Progress
from ...processing_provider.libraries import missing_library
from ...translation import tr
from .background import Background
from .widgets import icon_button, paragraph, row

if TYPE_CHECKING:
    from ...reports.frame import Picture


class _Fitted(QWidget):
    """A picture as wide as the panel."""

    def __init__(self) -> None:
        super().__init__()
        self.image = QImage()

    def set_image(self, image: QImage) -> None:
        self.image = image
        self.resizeEvent(None)
        self.update()

    def resizeEvent(self, _event: Any) -> None:
        self.setFixedHeight(self.width() * self.image.height() // max(self.image.width(), 1))

    def paintEvent(self, _event: Any) -> None:
        if not self.image.isNull():
            pixels = round(self.width() * self.devicePixelRatioF())
            painter = QPainter(self)
            painter.drawImage(self.rect(), self.image.scaledToWidth(pixels, Qt.TransformationMode.SmoothTransformation))
            painter.end()


class FigureView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._figures: Sequence[Picture] = ()
        self._images: dict[int, QImage] = {}
        self._index = 0
        self.picture = _Fitted()
        self.caption = paragraph()
        self.number = QLabel()
        self.as_run = QLabel(tr("as run"))
        self.previous = icon_button("/mActionArrowLeft.svg", tr("Previous figure"), partial(self._turn, -1))
        self.next = icon_button("/mActionArrowRight.svg", tr("Next figure"), partial(self._turn, 1))
        self.enlarge = icon_button("/mActionZoomIn.svg", tr("Show at full size"), self._enlarge)
        self.drawing = Background(self)
        self.drawing.failed.connect(self.caption.setText)
        heading = row(self.number, self.as_run, self.previous, self.next, self.enlarge)
        heading.insertStretch(2, 1)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addLayout(heading)
        column.addWidget(self.picture)
        column.addWidget(self.caption)

    def set_figures(self, figures: Sequence[Picture]) -> None:
        self.setVisible(bool(figures))
        if figures is not self._figures:
            self.drawing.cancel()
            self._figures = figures
            self._images = {}
            self._index = 0
            self._turn(0)

    def _turn(self, step: int) -> None:
        if not self._figures:
            return
        self.drawing.cancel()
        self._index = (self._index + step) % len(self._figures)
        self.number.setText(tr("Figure {number} of {count}", number=self._index + 1, count=len(self._figures)))
        for turner in (self.previous, self.next):
            turner.setVisible(len(self._figures) > 1)
        if self._index in self._images:
            self._show(self._images[self._index])
        else:
            self.picture.image = QImage()  # it keeps its height, so that the buttons stay under the mouse
            self.picture.update()
            self.enlarge.setEnabled(False)
            self.caption.setText(tr("Drawing the figure…"))
            self.drawing.start(partial(_drawn, self._figures[self._index]), self._show)

    def _show(self, image: QImage) -> None:
        self._images[self._index] = image
        self.picture.set_image(image)
        self.enlarge.setEnabled(True)
        self.caption.setText(self._figures[self._index].caption)

    def _enlarge(self) -> None:
        label = QLabel()
        label.setPixmap(QPixmap.fromImage(self.picture.image))
        scrolled = QScrollArea()
        scrolled.setWidget(label)
        window = QDialog(self)
        window.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        window.setWindowTitle(self.number.text())
        QVBoxLayout(window).addWidget(scrolled)
        window.resize((label.sizeHint() * 1.08).boundedTo(self.screen().availableSize() * 0.9))
        window.show()


def _drawn(figure: Picture, _progress: Progress) -> QImage:
    try:
        from ...reports.figures.canvas import png_of

        return QImage.fromData(png_of(figure.draw()))
    except ImportError as error:
        raise AnalysisError(missing_library(error)) from None
