"""GAL, GWT and SWM files: however saved, they give the clean result or a message, never a traceback."""

import contextlib
import struct
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.spatial.distance import cdist
from spatial_autocorrelation import frames
from spatial_autocorrelation.algorithms.neighbors import matching
from spatial_autocorrelation.algorithms.options import NeighborRule
from spatial_autocorrelation.frames import AnalysisError, AnalysisWarning
from support import data_path, dense_weights, lattice, link_set, points, sample_of

LAYER = points([(0, 0), (1, 0), (3, 0), (7, 0), (9, 9)], id=[1, 2, 3, 4, 5], name=["Łódź", "Kraków", "b", "c", "d"])
GAL = "0 5 layer id\n1 1\n2\n2 2\n1 3\n3 2\n2 4\n4 1\n3\n5 0\n\n"
GWT = "0 5 layer id\n1 2 0.5\n2 1 0.5\n2 3 0.25\n3 2 0.25\n3 4 0.125\n4 3 0.125\n"
CHAIN = {(1, 2), (2, 1), (2, 3), (3, 2), (3, 4), (4, 3)}
SAVED_AS = {
    "plain": str.encode,
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "old mac": lambda text: text.replace("\n", "\r").encode(),
    "blank rows": lambda text: ("\n" + text.replace("\n", "\n \n")).encode(),
    "tabs and padding": lambda text: text.replace(" ", " \t ").encode(),
    "semicolons and decimal commas": lambda text: text.replace(" ", ";").replace(".", ",").encode(),
    "commas": lambda text: text.replace(" ", ",").encode(),
    "zero-padded": lambda text: text.replace("\n1 ", "\n001 ").replace("\n2 ", "\n002 ").encode(),
}


def load(tmp_path, name, data, layer=LAYER, id_field="id", **options):
    (tmp_path / name).write_bytes(data.encode() if isinstance(data, str) else data)
    return frames.weights(layer, weights_file=tmp_path / name, id_field=id_field, row_standardize=False, **options)


def swm(header, standardised, fixed=False):
    rows = {1: {2: 0.5}, 2: {1: 0.5, 3: 0.5 if fixed else 0.25}, 3: {2: 0.25}, 4: {3: 1.0}, 5: {}}
    data = header + b"\n" + struct.pack("<ii", 5, standardised)
    for name, row in rows.items():
        total = sum(row.values())
        weights = [weight / total if standardised else weight for weight in row.values()][: 1 if fixed else None]
        data += struct.pack(f"<ii{len(row)}i", name, len(row), *row) + (
            struct.pack(f"<{len(weights)}dd", *weights, total) if row else b""
        )
    return data


@pytest.mark.parametrize("saved", SAVED_AS)
def test_a_file_reads_the_same_however_it_was_saved(tmp_path, saved):
    assert link_set(load(tmp_path, "w.gal", SAVED_AS[saved](GAL))) == CHAIN
    weighted = load(tmp_path, "w.GWT", SAVED_AS[saved](GWT))
    assert link_set(weighted) == CHAIN
    assert list(weighted.table["weight"]) == [0.5, 0.5, 0.25, 0.25, 0.125, 0.125]


def test_ids_in_a_windows_code_page_are_matched(tmp_path):
    text = "0 5 layer name\nŁódź Kraków 1\nb c 1\n"
    assert link_set(load(tmp_path, "w.gwt", text.encode("cp1250"), id_field="name")) == {("Łódź", "Kraków"), ("b", "c")}


@pytest.mark.parametrize("standardised", [0, 1])
@pytest.mark.parametrize(
    ("header", "fixed"), [(b"id;Unknown", False), (b"VERSION@10.1;UNIQUEID@id;FIXEDWEIGHTS@True", True)]
)
def test_swm_files_of_both_versions(tmp_path, header, fixed, standardised):
    table = load(tmp_path, "w.swm", swm(header, standardised, fixed)).table
    assert list(table["weight"]) == approx([0.5, 0.5, 0.5 if fixed else 0.25, 0.25, 1])
    assert list(table["to_id"]) == [2, 1, 3, 2, 3]


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("w.gal", GAL.replace("2 4\n", "2 77\n"), "unknown ids.*“77”"),
        ("w.gal", GAL.replace("5 0\n", ""), "missing ids.*“5”"),
        ("w.gal", GAL + "4 0\n", "repeats the id “4”"),
        ("w.gal", GAL.replace("1 3\n", "1 1\n"), "repeats the link “2 → 1”"),
        ("w.gal", GAL.replace("2 2\n", "2 x\n"), "Line 4"),
        ("w.gwt", GWT.replace("0 5", "0 4"), "missing ids.*“5”"),
        ("w.gwt", GWT.replace("3 4 0.125", "3 4 -1"), "“3 → 4” is missing or negative"),
        ("w.gwt", "", "is empty"),
        ("w.swm", swm(b"id;Unknown", 0)[:-9], "cut short"),
        ("w.txt", GAL, "not a weights file"),
    ],
)
def test_a_faulty_file_is_refused_by_id_or_line(tmp_path, name, text, message):
    with pytest.raises(AnalysisError, match=message):
        load(tmp_path, name, text)


def test_the_layers_ids_must_be_chosen_and_unique(tmp_path):
    with pytest.raises(AnalysisError, match="identifies features by “id”"):
        load(tmp_path, "w.gal", GAL, id_field=None)
    with pytest.raises(AnalysisError, match="repeats “2”"):
        load(tmp_path, "w.gal", GAL, LAYER.assign(id=["1", "2", " 02", "4", "5"]))


def test_geodas_distances_are_not_taken_for_weights(tmp_path):
    text = "0 5 layer id\n1 2 1\n2 1 1\n2 3 2\n3 2 2\n3 4 4\n4 3 4\n"
    with pytest.warns(AnalysisWarning, match="are the distances"):
        assert set(load(tmp_path, "w.gwt", text).table["weight"]) == {1}
    assert set(load(tmp_path, "w.gwt", text, file_values="weights").table["weight"]) == {1, 2, 4}


def test_row_numbers_stand_in_for_ids_in_an_old_file(tmp_path):
    result = load(
        tmp_path, "w.gal", Path(data_path("columbus.gal")).read_text(), points(np.arange(98).reshape(49, 2)), None
    )
    assert list(np.flatnonzero(dense_weights(result, 49)[0])) == [1, 2]


@settings(max_examples=300)
@given(
    st.sampled_from(["gal", "gwt", "swm"]),
    st.lists(
        st.tuples(
            st.integers(0, 200),
            st.integers(0, 6),
            st.binary(max_size=6) | st.text('0123456789 \n.,;-e"', max_size=6).map(str.encode),
        ),
        min_size=1,
        max_size=3,
    ),
)
def test_no_damage_ends_in_a_traceback(tmp_path, suffix, edits):
    data = bytearray({"gal": GAL.encode(), "gwt": GWT.encode(), "swm": swm(b"id;Unknown", 1)}[suffix])
    for start, length, replacement in edits:
        data[start % (len(data) + 1) : start % (len(data) + 1) + length] = replacement
    with contextlib.suppress(AnalysisError):
        weights = load(tmp_path, f"w.{suffix}", bytes(data)).table["weight"]
        assert (np.isfinite(weights) & (weights > 0)).all()


SITES = np.random.default_rng(0).uniform(0, 2, (60, 2))


def nearest_links(xy, value=lambda _: 1, k=4, first=1):
    distances = cdist(xy, xy)
    return "".join(
        f"{row + first} {other + first} {value(distances[row, other])}\n"
        for row in range(len(xy))
        for other in np.argsort(distances[row])[1 : k + 1]
    )


@pytest.mark.parametrize("crs", [4326, 3413])
@pytest.mark.parametrize("latitude", [55, 80])
def test_distances_in_degrees_are_not_taken_for_weights(latitude, crs, tmp_path):
    lonlat = SITES + (10, latitude)
    found = load(tmp_path, "w.gwt", "60\n" + nearest_links(lonlat, float), points(lonlat, 4326).to_crs(crs), None)
    assert set(found.table["weight"]) == {1}


def test_kwt_files_and_files_with_an_unknown_id_field(tmp_path):
    assert link_set(load(tmp_path, "w.kwt", GWT + "1 1 1\n")) == CHAIN
    by_row = {(origin - 1, target - 1) for origin, target in CHAIN}
    assert link_set(load(tmp_path, "w.gwt", GWT.replace("layer id", "Unknown Unknown"), id_field=None)) == by_row
    assert link_set(load(tmp_path, "w.swm", swm(b"Unknown;Unknown", False), id_field=None)) == by_row - {(2, 3)}


@pytest.mark.parametrize(("k", "value"), [(4, lambda _: 1), (12, lambda _: 1), (59, lambda distance: 1 / distance)])
def test_links_of_another_row_order_are_pointed_out(k, value, tmp_path):
    town_and_country = np.vstack([SITES[:40] / 100, SITES[40:]])
    for xy in (SITES, town_and_country):
        text, orders = "60\n" + nearest_links(xy, value, k), (np.arange(60), np.argsort(xy[:, 0] % 0.001))
        said = [" ".join(load(tmp_path, "w.gwt", text, points(xy[order]), None).weights.warnings) for order in orders]
        assert ["far apart" in each for each in said] == [False, True]


def test_a_file_of_sites_serves_their_merged_visits(tmp_path):
    assert link_set(load(tmp_path, "w.gwt", GWT, LAYER.iloc[[0, 1, 1, 2, 3, 4, 0]], merge=True)) == CHAIN


def test_link_numbers_do_not_overflow_where_integers_have_32_bits(tmp_path, monkeypatch):
    """As numpy 1 has them on Windows. With 2¹⁷ features, these two links are 2³² apart."""
    monkeypatch.setattr(matching, "int", np.int32, raising=False)
    (path := tmp_path / "w.gwt").write_text("131072\n1 2 1\n32769 2 1\n")
    sample = sample_of(lattice(512, 256))
    links, _ = matching.links_from_file(sample, NeighborRule(weights_file=str(path)))
    assert {tuple(pair) for pair in sample.rows[np.transpose(links.nonzero())]} == {(0, 1), (32768, 1)}
