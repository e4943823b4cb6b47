"""Writes a scan's clusters, and the sites with their cluster."""

from __future__ import annotations

import numpy as np

from ...algorithms.arrays import Array
from ...algorithms.clusters.outlines import outline_groups
from ...algorithms.data.place_names import PlaceNames
from ...algorithms.progress import Progress
from ...algorithms.scanning.scan import ScanResult
from ...algorithms.scanning.subjects import ScanSubject
from ...reports.looks import Categorized
from ...reports.scan_legend import OUTSIDE, class_of, scan_legend
from ..describing.clusters import CLUSTERS
from ..describing.incidents import AREAS
from .cluster_layer import write_clusters
from .incidents import write_counted
from .job import Columns, Job


def write_scan(job: Job, subject: ScanSubject, result: ScanResult, names: PlaceNames, progress: Progress) -> None:
    marking, outlining, listing = progress.split(4, 2, 1)
    columns = _site_columns(subject, result)
    look = Categorized("scan_class", scan_legend(result))
    if subject.counted:
        write_counted(job, subject.counted, columns, look, marking)
    else:
        job.write_layer("OUTPUT", columns, look, marking)
    if job.wants(CLUSTERS):
        outlines = outline_groups(subject.sample, [each.sites for each in result.clusters], outlining)
        columns = _cluster_columns(subject, result, names, outlines.columns())
        source = AREAS if subject.counted and job[AREAS] else None
        write_clusters(job, outlines, columns, scan_legend(result, for_outlines=True), listing, source)


def _cluster_columns(subject: ScanSubject, result: ScanResult, names: PlaceNames, sizes: Columns) -> Columns:
    clusters = result.clusters
    members = [each.sites for each in clusters]
    sites = np.array([len(each) for each in members], np.int64)

    def column(attribute: str) -> Array:
        return np.array([getattr(each, attribute) for each in clusters], float)

    no_time = np.full(len(clusters), np.nan)
    return {
        "cluster": np.arange(1, len(clusters) + 1),
        "class": np.array([class_of(each).value for each in clusters], object),
        "sites": sites,
        **sizes,
        "mean": column("observed") / sites,
        "names": names.column(members),
        **{name: column(name) for name in ("observed", "expected", "ratio", "llr", "p", "p_patch")},
        "radius": np.array([subject.radius_of(each) for each in members], float),
        **(subject.dates.columns(clusters) if subject.dates else {"start": no_time, "end": no_time}),
    }


def _site_columns(subject: ScanSubject, result: ScanResult) -> Columns:
    numbers = subject.cluster_of_row(result)
    marked = result.clusters[: result.significant]
    classes = [OUTSIDE.value, *(class_of(each).value for each in marked), None]  # the last is for −1
    ratios = [np.nan, *(each.ratio for each in marked), np.nan]
    return {
        "cluster": np.ma.masked_less(numbers, 1),
        "scan_ratio": np.array(ratios)[numbers],
        "scan_class": np.array(classes, object)[numbers],
    }
