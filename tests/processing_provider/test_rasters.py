"""Raster files in and out."""

import numpy as np
import pytest
from osgeo import gdal
from pytest import approx
from qgis.core import QgsRasterLayer, QgsRasterRange
from qgis_support import bands, columns, memory_layer, refusal, run, write_raster
from spatial_autocorrelation import frames
from spatial_autocorrelation.processing_provider.readers.bands import FileBand
from support import data_path, example, points

RANDOM = np.random.default_rng(0)
COUNTS = RANDOM.integers(1, 50, (300, 14)) + np.arange(14) * 5
HOLES = RANDOM.uniform(size=COUNTS.shape) < 0.15
CLEAN = np.where(HOLES, np.nan, COUNTS * 0.5 + 10)


def statistics(source, folder, **options):
    return bands(
        run("rasterlisa", INPUT=source, PERMUTATIONS=99, STATISTICS=folder / "statistics.tif", **options)["STATISTICS"]
    )


def scaled(dataset):
    dataset.GetRasterBand(1).SetScale(0.5)
    dataset.GetRasterBand(1).SetOffset(10)


def masked(dataset):
    dataset.CreateMaskBand(gdal.GMF_PER_DATASET)
    dataset.GetRasterBand(1).GetMaskBand().WriteArray(np.where(HOLES, 0, 255))


@pytest.mark.parametrize(
    "saved",
    [
        {"values": np.where(HOLES, 0, COUNTS), "kind": gdal.GDT_Byte, "no_data": 0, "prepare": scaled},
        {"values": np.where(HOLES, -3.4e38, CLEAN), "kind": gdal.GDT_Float32, "no_data": -3.4e38},
        {"values": np.where(HOLES, np.inf, CLEAN)},
        {"values": np.nan_to_num(CLEAN), "prepare": masked},
    ],
)
def test_every_way_to_mark_no_data_and_scale(saved, project, tmp_path):
    clean, other = write_raster(tmp_path / "clean.tif", CLEAN), write_raster(tmp_path / "other.tif", **saved)
    assert statistics(other, tmp_path) == approx(statistics(clean, tmp_path), nan_ok=True)
    assert run("rastergeneralg", INPUT=other, PERMUTATIONS=0)["STATISTIC"] == approx(
        run("rastergeneralg", INPUT=clean, PERMUTATIONS=0)["STATISTIC"]
    )


def test_no_data_set_in_qgis_counts(project, tmp_path):
    layer = QgsRasterLayer(write_raster(tmp_path / "coded.tif", np.where(HOLES, -9999, CLEAN)))
    run("rastermoran", INPUT=layer, PERMUTATIONS=0, REPORT=tmp_path / "report.html")
    assert "holds -9999" in (tmp_path / "report.html").read_text("utf-8")
    layer.dataProvider().setUserNoDataValue(1, [QgsRasterRange(-9999, -9999)])
    assert run("rastermoran", INPUT=layer, PERMUTATIONS=0)["N"] == (~HOLES).sum()


def test_a_south_up_grid_gives_the_same_map_on_its_own_grid(project, tmp_path):
    upright, transform = write_raster(tmp_path / "upright.tif", CLEAN), (5e5, 30, 0, 5e6 - 9000, 0, 30)
    flipped = write_raster(tmp_path / "flipped.tif", CLEAN[::-1], transform)
    assert statistics(upright, tmp_path) == approx(statistics(flipped, tmp_path)[:, ::-1], nan_ok=True)
    assert gdal.Open(str(tmp_path / "statistics.tif")).GetGeoTransform() == transform
    tables = [
        columns(run("rastervariogram", INPUT=source, DIRECTIONS="30")["OUTPUT"])["gamma"]
        for source in (upright, flipped)
    ]
    assert tables[0] == approx(tables[1])


def test_a_mask_in_another_crs_equals_no_data(project, tmp_path):
    area = points([(5e5 + 150, 5e6 - 3000)], "EPSG:32633").buffer(120, cap_style=3)
    inside = np.full(CLEAN.shape, np.nan)
    inside[96:104, 1:9] = CLEAN[96:104, 1:9]
    mask = memory_layer("Polygon?crs=EPSG:4326", [(area.to_crs(4326)[0].wkt,)])
    found = statistics(write_raster(tmp_path / "whole.tif", CLEAN), tmp_path, MASK=mask)
    assert found == approx(statistics(write_raster(tmp_path / "inside.tif", inside), tmp_path), nan_ok=True)


def test_web_mercator_is_measured_on_the_ground(project, tmp_path):
    values, (rows, columns_) = CLEAN[:20], np.mgrid[:20, :14]
    cells = points(
        np.column_stack([(columns_.ravel() + 0.5) * 1e5, 9e6 - (rows.ravel() + 0.5) * 1e5]),
        "EPSG:3857",
        v=values.ravel(),
    )
    found = run(
        "rastermoran",
        INPUT=write_raster(tmp_path / "web.tif", values, (0, 1e5, 0, 9e6, 0, -1e5), 3857),
        DISTANCE=110,
        UNITS=1,
        DECAY=1,
    )
    expected = frames.moran(cells, "v", distance=110, units=1, decay=1)
    assert (found["STATISTIC"], found["LINKS"]) == approx((expected.statistic, expected.links))


def test_outputs_are_tiled_compressed_named_and_styled(project, tmp_path):
    source = write_raster(tmp_path / "in.tif", CLEAN)
    results = run(
        "rasterhotspots", INPUT=source, OUTPUT=tmp_path / "classes.tif", STATISTICS=tmp_path / "statistics.tif"
    )
    for name, names in (("OUTPUT", ["class"]), ("STATISTICS", ["statistic", "z", "p", "adjusted p"])):
        dataset = gdal.Open(results[name])
        assert dataset.GetMetadataItem("COMPRESSION", "IMAGE_STRUCTURE") == "DEFLATE"
        assert dataset.GetRasterBand(1).GetBlockSize() == [256, 256]
        assert [dataset.GetRasterBand(number + 1).GetDescription() for number in range(dataset.RasterCount)] == names
        assert (np.isnan(bands(results[name])[0]) == HOLES).all()
        assert QgsRasterLayer(results[name]).crs().authid() == "EPSG:32633"
    layer = QgsRasterLayer(results["OUTPUT"])
    assert {entry.value: entry.color.name() for entry in layer.renderer().classes()}[3] == "#b2182b"
    z, adjusted = bands(results["STATISTICS"])[[1, 3]]
    assert bands(results["OUTPUT"])[0] == approx(
        np.sign(z) * sum(adjusted <= level for level in (0.1, 0.05, 0.01)), nan_ok=True
    )


def test_faulty_rasters_are_refused(project, tmp_path):
    source = write_raster(tmp_path / "in.tif", CLEAN)
    assert "rotated" in refusal(
        "rastermoran", INPUT=write_raster(tmp_path / "turned.tif", CLEAN, (5e5, 30, 3, 5e6, 3, -30))
    )
    assert "no band 2" in refusal("rastercorrelationtest", INPUT=source)
    assert "same CRS, extent" in refusal("rastercorrelationtest", INPUT=source, INPUT2=data_path("meuse_dist.tif"))
    assert "Too few cells" in refusal("rasterlisa", INPUT=write_raster(tmp_path / "empty.tif", CLEAN * np.nan))
    assert "categories" in refusal("rasterjoincounts", INPUT=source)
    assert "overwrite an input" in refusal("rasterlisa", INPUT=source, OUTPUT=source)


def test_two_rasters_equal_two_bands_and_bands_serve_as_times(project, tmp_path):
    stack = RANDOM.normal(size=(12, 9, 8)) + np.arange(8) / 4
    files = [write_raster(tmp_path / f"{name}.tif", values) for name, values in (("all", stack), ("second", stack[1]))]
    for method in (0, 2):
        one, two = (
            run("rastercorrelationtest", INPUT=files[0], METHOD=method, SIMULATIONS=99, **extra)
            for extra in ({}, {"INPUT2": files[1]})
        )
        assert one["P_VALUE"] == two["P_VALUE"]
        assert one["R"] == approx(np.corrcoef(stack[0].ravel(), stack[1].ravel())[0, 1])
    r = np.corrcoef(stack.reshape(12, -1).T)
    assert run("rastersynchrony", INPUT=files[0], TRIALS=20)["MEAN_R"] == approx(r[np.triu_indices(72, 1)].mean())
    cross = np.corrcoef(stack[:6].reshape(6, -1).T, stack[6:].reshape(6, -1).T)[:72, 72:]
    assert run("rastersynchrony", INPUT=files[0], BANDS2=list(range(7, 13)), TRIALS=20)["MEAN_R"] == approx(
        cross.mean()
    )


def test_the_kriged_cells_lie_where_they_were_predicted(project, tmp_path):
    meuse = example("meuse")
    grid = {"EXTENT": "179000,181000,330000,333000 [EPSG:28992]", "CELL_SIZE": 0.5, "UNITS": 1}
    results = run(
        "kriging", INPUT=data_path("meuse.gpkg"), FIELD="log_zinc", STANDARD_ERROR=tmp_path / "error.tif", **grid
    )
    centres = points([(x, y) for y in range(332750, 330000, -500) for x in range(179250, 181000, 500)], meuse.crs)
    expected = frames.kriging(meuse, "log_zinc", centres).table
    assert bands(results["OUTPUT"]).ravel() == approx(list(expected["prediction"]), rel=1e-5)
    assert bands(results["STANDARD_ERROR"]).ravel() == approx(list(expected["std_error"]), rel=1e-5)


def test_simulated_bands_have_the_variogram_asked_for(project, tmp_path):
    model = {"MODEL": 1, "NUGGET": 1, "PARTIAL_SILL": 3, "RANGE": 60}
    grid = run(
        "simulate",
        EXTENT="500000,503000,5000000,5003000 [EPSG:32633]",
        CELL_SIZE=10,
        COUNT=3,
        OUTPUT_RASTER=tmp_path / "fields.tif",
        **model,
    )["OUTPUT_RASTER"]
    fitted = run(
        "rastervariogram", INPUT=grid, BAND=3, MAX_DISTANCE=150, CLASSES=15, MODEL=1, VARIOGRAM_MAP=tmp_path / "map.tif"
    )
    assert [fitted[name] for name in ("NUGGET", "PARTIAL_SILL", "RANGE")] == approx([1, 3, 60], rel=0.08)
    assert bands(fitted["VARIOGRAM_MAP"])[0, 14, 17] == approx(
        np.mean((bands(grid)[2, :-1, 2:] - bands(grid)[2, 1:, :-2]) ** 2) / 2, rel=1e-5
    )
    assert (
        len(
            columns(
                run("simulate", INPUT=data_path("meuse.gpkg"), COUNT=2, OUTPUT="TEMPORARY_OUTPUT", **model)["OUTPUT"]
            )["sim_2"]
        )
        == 155
    )


def test_the_input_is_closed_even_if_something_still_holds_its_band(project, tmp_path, monkeypatch):
    held, release = [], FileBand.release
    monkeypatch.setattr(FileBand, "release", lambda band: held.append(band) or release(band))
    run("rastergeary", INPUT=write_raster(tmp_path / "in.tif", CLEAN), PERMUTATIONS=0)
    assert held and not any(isinstance(each, gdal.Dataset) for band in held for each in vars(band).values())
