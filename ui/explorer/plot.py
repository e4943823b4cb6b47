"""A scatterplot with a brush. Very many points are stamped into one image, which keeps it quick."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from qgis.PyQt.QtCore import QLineF, QPointF, QRectF, Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor, QImage, QPainter, QPen

from ...algorithms.arrays import Array, dot
from ...translation import tr
from .chart import Chart, Ink

SELECTED = QColor("#ffd500").rgba()
PLAIN = np.uint32(0)  # stands for the theme's own grey
CLICK_PIXELS = 5
MOST_DRAWN = 2000


def fitted_line(points: Array) -> tuple[float, float] | None:
    """The slope and the intercept by least squares, if there is a line to fit."""
    if points.shape[1] < 3 or not np.ptp(points[0]):
        return None
    x, y = points - points.mean(axis=1, keepdims=True)
    slope = float(dot(x, y) / dot(x, x))
    return slope, float(points[1].mean() - slope * points[0].mean())


class _Stamped(NamedTuple):
    """The image of all the points, kept while its size and ink last. ``cells`` has each point's pixel."""

    made_for: tuple[int, int, Ink]
    canvas: Array
    cells: Array


class ScatterPlot(Chart):
    """``brushed`` gives a mask of the points to select, and whether the mouse has been released."""

    brushed = pyqtSignal(object, bool)

    def __init__(self) -> None:
        super().__init__(190)
        self.setCursor(Qt.CursorShape.CrossCursor)
        self.setToolTip(tr("Click a point, or drag a box and then move it. Shift adds to the selection."))
        self._pressed: Any = None
        self.set_points(np.zeros((2, 0)), is_moran=False)

    def set_points(self, points: Array, is_moran: bool) -> None:
        """Only a Moran scatterplot has lines and slopes."""
        self.points = points
        self._is_moran = is_moran
        self.line = fitted_line(points) if is_moran else None
        self.selected = np.zeros(points.shape[1], bool)
        self.neighbors = np.zeros(0, int)
        self.brush: Array | None = None  # two corners, as columns
        ends = points if points.size else np.array([[-1.0, 1], [-1, 1]])
        self.set_limits(ends.min(axis=1), ends.max(axis=1), 0.05)
        self.set_colors(np.full(points.shape[1], PLAIN))

    def set_colors(self, colors: Array) -> None:
        self._colors = colors
        self._order = np.argsort(colors != PLAIN, kind="stable")
        self._stamped: _Stamped | None = None
        self.set_selected(self.selected)

    def set_selected(self, selected: Array) -> None:
        self.selected = selected
        self.selected_line = fitted_line(self.points[:, selected]) if self._is_moran else None
        self.update()

    def paint_data(self, painter: QPainter, ink: Ink) -> None:
        self.guide(painter, ink, x=0 if self._is_moran else None, y=0)
        if len(self.selected) <= MOST_DRAWN:
            self._draw_points(painter, ink)
        else:
            self._stamp_points(painter, ink)
        self._ring_neighbors(painter, ink)
        painter.setClipRect(self.area)
        self._draw_lines(painter, ink)
        self._write_slopes(painter, ink)
        self._draw_brush(painter, ink)

    def _ring_neighbors(self, painter: QPainter, ink: Ink) -> None:
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.setPen(QPen(QColor(ink.neighbor), 2))
        for x, y in self.pixels(self.points[:, self.neighbors[:MOST_DRAWN]]).T.tolist():
            painter.drawEllipse(QPointF(x, y), 5, 5)

    def _draw_lines(self, painter: QPainter, ink: Ink) -> None:
        for line, color in ((self.line, ink.text), (self.selected_line, ink.accent)):
            if line is not None:
                slope, intercept = line
                ends = [self.place(x, slope * x + intercept) for x in (self.low[0], self.low[0] + self.span[0])]
                for pen in (QPen(QColor(ink.paper), 3), QPen(QColor(color), 1.5)):  # edged, to show on a crowd
                    painter.setPen(pen)
                    painter.drawLine(QLineF(*ends))

    def _write_slopes(self, painter: QPainter, ink: Ink) -> None:
        slopes = []
        if self.line:
            slopes.append((tr("slope {slope:.3f}", slope=self.line[0]), ink.text))
        if self.selected_line:
            slopes.append((tr("selected {slope:.3f}", slope=self.selected_line[0]), ink.accent))
        for row, (text, color) in enumerate(slopes):
            painter.setPen(QColor(color))
            box = self.area.adjusted(5, 2 + row * self.fontMetrics().height(), 0, 0)
            painter.drawText(box, text.replace("-", "−"))

    def _draw_brush(self, painter: QPainter, ink: Ink) -> None:
        if self.brush is not None:
            painter.setPen(QPen(QColor(ink.accent), 1, Qt.PenStyle.DashLine))
            painter.drawRect(QRectF(*(self.place(*corner) for corner in self.brush.T)).normalized())

    def mousePressEvent(self, event: Any) -> None:
        if event.button() != Qt.MouseButton.LeftButton:
            return
        adding = event.modifiers() & (Qt.KeyboardModifier.ShiftModifier | Qt.KeyboardModifier.ControlModifier)
        self._pressed = event.pos()
        self._has_moved = False
        self._kept = self.selected & bool(adding)
        is_grabbed = self.brush is not None and not adding and _within(self.data_at(event.pos())[:, None], self.brush)
        self._grabbed = self.brush if is_grabbed else None

    def mouseMoveEvent(self, event: Any) -> None:
        self._follow(event.pos(), is_done=False)

    def mouseReleaseEvent(self, event: Any) -> None:
        self._follow(event.pos(), is_done=True)
        self._pressed = None

    def _follow(self, pixel: Any, is_done: bool) -> None:
        if self._pressed is None:
            return
        self._has_moved |= (pixel - self._pressed).manhattanLength() >= CLICK_PIXELS
        start = self.data_at(self._pressed)
        end = self.data_at(pixel)
        if self._has_moved and self._grabbed is not None:
            self.brush = self._grabbed + (end - start)[:, None]
        else:
            self.brush = np.sort([start, end], axis=0).T if self._has_moved else None
        if self.brush is not None:
            inside = _within(self.points, self.brush)
        elif is_done:
            distances = np.hypot(*(self.pixels(self.points) - [[pixel.x()], [pixel.y()]]))
            inside = np.zeros(len(distances), bool)
            if distances.min(initial=np.inf) <= CLICK_PIXELS:
                inside[distances.argmin()] = True
        else:
            return
        self.set_selected(inside | self._kept)
        self.brushed.emit(self.selected, is_done)

    def _draw_points(self, painter: QPainter, ink: Ink) -> None:
        places = [QPointF(x, y) for x, y in self.pixels(self.points).T.tolist()]
        radius = 3.5 if len(places) < 200 else 2.5
        painter.setPen(Qt.PenStyle.NoPen)
        for index, color in zip(self._order.tolist(), self._colors[self._order].tolist()):
            painter.setBrush(ink.shade(color))
            painter.drawEllipse(places[index], radius, radius)
        painter.setPen(QColor("#333333"))
        painter.setBrush(QColor(SELECTED))
        for index in np.flatnonzero(self.selected).tolist():
            painter.drawEllipse(places[index], radius + 0.7, radius + 0.7)

    def _stamp_points(self, painter: QPainter, ink: Ink) -> None:
        ratio = painter.device().devicePixelRatioF()
        size = self.size() * ratio
        width = size.width()
        height = size.height()
        radius = ratio * (2 if len(self.selected) < 20_000 else 1)

        def stamp(canvas: Array, cells: Array, colors: Any, disc_radius: float) -> None:
            down, across = np.mgrid[-int(disc_radius) : int(disc_radius) + 1, -int(disc_radius) : int(disc_radius) + 1]
            disc = (down * width + across)[np.hypot(down, across) <= disc_radius]
            np.put(canvas, np.add.outer(cells, disc), np.repeat(colors, len(disc)), mode="clip")

        if self._stamped is None or self._stamped.made_for != (width, height, ink):
            x, y = np.rint(self.pixels(self.points) * ratio).astype(np.int64)
            self._stamped = _Stamped((width, height, ink), np.zeros(height * width, np.uint32), y * width + x)
            distinct, places = np.unique(self._colors, return_inverse=True)
            colors = np.array([ink.shade(color).rgba() for color in distinct.tolist()], np.uint32)[places]
            stamp(self._stamped.canvas, self._stamped.cells[self._order], colors[self._order], radius)
        canvas = self._stamped.canvas.copy()
        chosen = np.flatnonzero(np.bincount(self._stamped.cells[self.selected]))
        radius = 3 * ratio if len(chosen) < 50 else radius
        stamp(canvas, chosen, np.uint32(QColor("#333333").rgba()), radius + ratio)
        stamp(canvas, chosen, np.uint32(SELECTED), radius)
        image = QImage(canvas.tobytes(), width, height, QImage.Format.Format_ARGB32).copy()
        painter.drawImage(QRectF(self.rect()), image)


def _within(points: Array, corners: Array) -> Array:
    return np.logical_and(*(points >= corners[:, :1]) & (points <= corners[:, 1:]))
