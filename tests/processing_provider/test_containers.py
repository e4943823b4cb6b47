"""A file of several tables is changed in one step or not at all, whatever its format and however a run fails."""

import os
import resource
import signal
import sqlite3
import subprocess
import sys
import time
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path

import pytest
from osgeo import gdal, ogr
from pytest import approx
from qgis.core import (
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsProcessingAlgRunnerTask,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
)
from qgis_support import colours, columns, open_layer, refusal, run
from spatial_autocorrelation.processing_provider.record import Record
from spatial_autocorrelation.processing_provider.writers import containers, staging
from support import scattered

FORMATS = {
    "work.gpkg": {"format": "GPKG"},
    "work.sqlite": {"format": "SQLite"},
    "work.db": {"format": "SQLite", "datasetCreationOptions": ["SPATIALITE=YES", "INIT_WITH_EPSG=NO"]},
    "work.gdb": {"format": "OpenFileGDB"},
}
BEFORE = {"survey": 40, "roads": 40, "result": 40}
AFTER = {**BEFORE, "result": 600}


@pytest.fixture(scope="module")
def sites(qgis_app, tmp_path_factory):
    folder = tmp_path_factory.mktemp("sites")
    for count in (40, 600):
        scattered(count).set_crs(32633).to_file(folder / f"{count}.gpkg")
    return folder


@pytest.fixture(params=FORMATS)
def container(request, sites, project, tmp_path, monkeypatch):
    monkeypatch.setenv("SQLITE_BUSY_TIMEOUT", "50")
    path = tmp_path / request.param
    for number, table in enumerate(BEFORE):
        options = {"accessMode": "update"} if number else FORMATS[request.param]
        gdal.VectorTranslate(str(path), str(sites / "40.gpkg"), layerName=table, **options)
    return path


def table_in(path, table="result"):
    provider = "spatialite" if path.suffix == ".db" else "ogr"
    return f"{provider}:dbname='{path}' table=\"{table}\" (geom)"


def lisa_into(sites, path, table="result"):
    return {"INPUT": str(sites / "600.gpkg"), "FIELD": "v", "OUTPUT": table_in(path, table)}


def rows(path):
    """How many each listed layer really has."""
    dataset = gdal.OpenEx(str(path), gdal.OF_VECTOR | gdal.OF_UPDATE)
    layers = [dataset.GetLayer(index) for index in range(dataset.GetLayerCount())]
    return {layer.GetName(): sum(1 for _ in layer) for layer in layers if layer.GetName() != "layer_styles"}


def litter(path):
    return [file.name for file in path.parent.glob(".*")]


@contextmanager
def another_program(path):
    """Yields a function that has it begin a write too large for its cache, or take ArcGIS's lock."""
    if path.is_dir():
        yield (path / "survey.host.1.2.wr.lock").touch
        (path / "survey.host.1.2.wr.lock").unlink()
        return
    code = (
        "import sqlite3, sys; db = sqlite3.connect(sys.argv[1], isolation_level=None); input(); db.execute('BEGIN');"
        "db.execute('CREATE TABLE big AS SELECT zeroblob(5000000)'); input('locked\\n')"
    )
    with subprocess.Popen([sys.executable, "-c", code, path], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as other:

        def lock():
            other.stdin.write(b"\n")
            other.stdin.flush()
            other.stdout.readline()

        yield lock
        other.communicate(b"\n\n")


@contextmanager
def room_for(size):
    """As on a full disk, no file can grow past this size."""
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


def test_a_table_is_replaced_and_another_added(container, sites):
    for table in ("result", "More"):
        found = run("lisa", **lisa_into(sites, container, table))["OUTPUT"]
        assert columns(found)["v"] == approx(columns(sites / "600.gpkg")["v"])
    assert rows(container) == {**AFTER, "More": 600}
    assert not litter(container)


def test_by_the_files_name_alone_only_the_table_of_that_name_is_replaced(container, sites):
    found = run("lisa", INPUT=sites / "600.gpkg", FIELD="v", OUTPUT=container)["OUTPUT"]
    assert rows(container) == {**BEFORE, "work": 600}
    assert "lisa_i" in columns(found)


@pytest.mark.parametrize("name", FORMATS)
def test_two_outputs_make_a_new_container(name, sites, project, tmp_path):
    path = tmp_path / name
    run("explore", INPUT=sites / "40.gpkg", FIELD="v", OUTPUT=table_in(path, "a"), HOTSPOTS=table_in(path, "b"))
    assert rows(path) == {"a": 40, "b": 40}


@pytest.mark.parametrize("percent", [0, 50])
@pytest.mark.parametrize("whole_file", [False, True])
def test_a_lock_early_or_late(percent, whole_file, container, sites):
    feedback, locks = QgsProcessingFeedback(), []
    parameters = lisa_into(sites, container) | ({"OUTPUT": container} if whole_file else {})
    with another_program(container) as lock:
        if percent:
            feedback.progressChanged.connect(lambda done: done >= percent and not locks and locks.append(lock()))
        else:
            lock()
        message = refusal("lisa", feedback=feedback, REPORT=container.with_name("report.html"), **parameters)
    assert "locked" in message and "Close it in other programs" in message
    assert bool(feedback.progress()) == bool(percent)
    assert rows(container) == BEFORE
    assert [file.name for file in container.parent.iterdir()] == [container.name]


def test_a_disk_that_fills_at_any_point(container, sites):
    """The limit grows until the run fits, so the staged file, the journal and the container each meet it."""
    if container.is_file():
        with closing(sqlite3.connect(container)) as database:
            database.execute("CREATE TABLE gpkgext_ballast AS SELECT zeroblob(400000)")
    before, messages = rows(container), []
    for kilobytes in (20, 120, 450, 600, 700, 20_000):
        try:
            with room_for(kilobytes * 1000):
                run("lisa", **lisa_into(sites, container))
            break
        except QgsProcessingException as error:
            messages.append(str(error))
            assert rows(container) == before
    assert rows(container) == {**before, "result": 600}
    assert messages and all("disk" in message and "Correct the field" not in message for message in messages)
    assert not litter(container)


@pytest.mark.parametrize("name", ["out.csv", "out.geojson", "out.shp", "out.xlsx", "out.gml", "out.tab", "out.fgb"])
def test_a_full_disk_never_leaves_a_file_cut_short(name, sites, project, tmp_path):
    run("lisa", INPUT=sites / "40.gpkg", FIELD="v", OUTPUT=tmp_path / name)
    before = {file: file.read_bytes() for file in tmp_path.iterdir()}
    with room_for(30_000):
        message = refusal("lisa", INPUT=sites / "600.gpkg", FIELD="v", OUTPUT=tmp_path / name)
    assert "disk" in message
    assert {file: file.read_bytes() for file in tmp_path.iterdir()} == before


@pytest.mark.parametrize("damage", ["header", "half"])
def test_a_damaged_container_is_left_as_it_is(damage, container, sites):
    file = container / "a00000001.gdbtable" if container.is_dir() else container
    data = file.read_bytes()
    file.write_bytes(data := bytes(100) + data[100:] if damage == "header" else data[: len(data) // 2])
    assert "Restore it from a backup" in refusal("lisa", **lisa_into(sites, container))
    assert file.read_bytes() == data


def killed_at(step, act):
    """Runs ``act`` in a forked process, which is killed before its nth rename or SQL statement. True if it was."""
    pid = os.fork()
    if pid == 0:
        steps, connect, replace = iter(range(step)), sqlite3.connect, Path.replace

        def count(*_):
            if next(steps, None) is None:
                os.kill(os.getpid(), signal.SIGKILL)

        def counted_connect(*arguments, **keywords):
            database = connect(*arguments, **keywords)
            database.set_trace_callback(count)
            return database

        try:
            sqlite3.connect, Path.replace = counted_connect, lambda *paths: count() or replace(*paths)
            act()
        finally:
            os._exit(0)
    return os.waitpid(pid, 0)[1] != 0


def test_a_kill_at_any_step_leaves_the_old_or_the_new_and_the_next_run_clears_up(container, sites):
    suffix = {".db": ".sqlite"}.get(container.suffix, container.suffix)
    driver = {".sqlite": "SQLite"}.get(suffix, FORMATS[container.name]["format"])

    def add():
        stage = staging.Stage(container, f"table{suffix}")
        gdal.VectorTranslate(str(stage.path), str(sites / "600.gpkg"), format=driver, layerName="result")
        with containers.turn_at(container, lambda: None):
            containers.add_tables(container, {"result": stage})
        stage.remove()

    step = 0
    while killed_at(step, add):
        assert litter(container)
        staging.clear_abandoned(container.parent)
        assert rows(container) in (BEFORE, AFTER)
        assert not litter(container)
        step += 1 + step // 3
    assert step > 5 and rows(container) == AFTER


def test_a_kill_while_a_shapefile_is_replaced_mixes_no_parts(project, tmp_path):
    parts = [tmp_path / f"out.{ending}" for ending in ("shp", "shx", "dbf")]

    def replace():
        stage = staging.Stage(parts[0], "out.shp")
        for part in parts:
            stage.path.with_name(part.name).write_text("new")
        with staging.moved(stage.moves(parts, parts)):
            stage.remove()

    for step in range(7):
        for part in parts:
            part.write_text("old")
        assert killed_at(step, replace)
        staging.clear_abandoned(tmp_path)
        assert {file: file.read_text() for file in tmp_path.iterdir()} == dict.fromkeys(
            parts, "new" if step > 3 else "old"
        )


def test_a_running_tools_folder_is_not_cleared(project, tmp_path):
    stage = staging.Stage(tmp_path / "out.gpkg", "out.gpkg")
    staging.clear_abandoned(tmp_path)
    assert stage.path.parent.is_dir()
    stage.remove()


@pytest.mark.parametrize("exists", [True, False])
def test_several_tasks_at_once(exists, container, sites, project, monkeypatch):
    monkeypatch.delenv("SQLITE_BUSY_TIMEOUT")
    path = container if exists else container.with_stem("new")
    algorithm, done, alive = QgsApplication.processingRegistry().algorithmById("autocorr:lisa"), [], []
    for number in range(4):
        context, feedback = QgsProcessingContext(), QgsProcessingFeedback()
        task = QgsProcessingAlgRunnerTask(algorithm, lisa_into(sites, path, f"t{number}"), context, feedback)
        task.executed.connect(lambda is_ok, _: done.append(is_ok))
        alive.append((context, feedback))
        QgsApplication.taskManager().addTask(task)
    while len(done) < 4:
        QgsApplication.processEvents()
        time.sleep(0.005)
    assert done == [True] * 4, [feedback.textLog() for _, feedback in alive]
    assert rows(path) == {**(BEFORE if exists else {}), **{f"t{number}": 600 for number in range(4)}}


@pytest.mark.parametrize("container", ["work.sqlite", "work.gdb"], indirect=True)
def test_what_another_program_saves_while_the_copy_is_changed_is_kept(container, sites, monkeypatch):
    translate = gdal.VectorTranslate

    def with_an_edit(*arguments, **keywords):
        gdal.OpenEx(str(container), gdal.OF_VECTOR | gdal.OF_UPDATE).ExecuteSQL("DELLAYER:roads")
        return translate(*arguments, **keywords)

    monkeypatch.setattr(gdal, "VectorTranslate", with_an_edit)
    assert "Another program changed" in refusal("lisa", **lisa_into(sites, container))
    assert rows(container) == {"survey": 40, "result": 40}


def test_the_containers_own_tables_are_no_outputs(container, sites):
    for table in ("layer_styles", "LAYER_STYLES", "qgis_projects", "gpkg_contents", "geometry_columns", "GDB_Items"):
        assert "for its own tables" in refusal("lisa", **lisa_into(sites, container, table))


@pytest.mark.parametrize("container", ["work.gpkg"], indirect=True)
class TestGeoPackage:
    def test_views_indexes_and_rasters_are_not_replaced(self, container, sites):
        with closing(sqlite3.connect(container)) as database:
            database.execute("CREATE VIEW shown AS SELECT * FROM roads")
        image = gdal.GetDriverByName("MEM").Create("", 4, 4)
        image.SetGeoTransform((0, 1, 0, 4, 0, -1))
        gdal.Translate(str(container), image, creationOptions=["APPEND_SUBDATASET=YES", "RASTER_TABLE=dem"])
        for table in ("shown", "dem", "rtree_roads_geom", "rtree_roads_geom_node"):
            assert "a view, a raster or an index" in refusal("lisa", **lisa_into(sites, container, table))

    def test_the_new_table_is_indexed_styled_recorded_and_editable(self, container, sites):
        for tool in ("hotspots", "lisa"):
            layer = open_layer(run(tool, **lisa_into(sites, container))["OUTPUT"])
        assert (Record.of(layer).tool, layer.renderer().classAttribute()) == ("lisa", "lisa_class")
        assert None not in colours(layer)
        with closing(sqlite3.connect(container)) as database:
            counts = dict(database.execute("SELECT table_name, feature_count FROM gpkg_ogr_contents"))
            assert (counts["result"], counts["layer_styles"]) == (600, 2)
            assert layer.dataProvider().deleteFeatures([1, 2])
            for question, answer in (
                ("SELECT count(*), rtreecheck('rtree_result_geom') FROM rtree_result_geom", [(598, "ok")]),
                ("SELECT id FROM gpkg_metadata WHERE metadata LIKE '%hotspots%'", []),
                ("PRAGMA foreign_key_check", []),
            ):
                assert database.execute(question).fetchall() == answer

    def test_two_custom_systems_keep_their_own_numbers(self, container, sites):
        layer = open_layer(sites / "40.gpkg")
        systems = {f"at{east}": f"+proj=tmerc +lon_0={east} +ellps=GRS80 +units=m" for east in (11, 13)}
        for table, proj in systems.items():
            layer.setCrs(QgsCoordinateReferenceSystem.fromProj(proj))
            run("lisa", INPUT=layer, FIELD="v", OUTPUT=table_in(container, table))
        package = ogr.Open(str(container))
        assert [package.GetLayer(table).GetSpatialRef().GetProjParm("central_meridian") for table in systems] == [
            11,
            13,
        ]
        found = package.ExecuteSQL(
            "SELECT DISTINCT ST_SRID(geom) = srs_id FROM at13, gpkg_contents WHERE table_name = 'at13'"
        )
        assert [row.GetField(0) for row in found] == [1]
        package.ReleaseResultSet(found)

    def test_a_package_from_another_program_lacks_the_optional_tables(self, container, sites):
        path = container.with_name("bare.gpkg")
        options = {"datasetCreationOptions": ["ADD_GPKG_OGR_CONTENTS=NO"], "layerCreationOptions": ["SPATIAL_INDEX=NO"]}
        gdal.VectorTranslate(str(path), str(sites / "40.gpkg"), layerName="roads", **options)
        layer = open_layer(run("lisa", **lisa_into(sites, path))["OUTPUT"])
        assert Record.of(layer).tool == "lisa" and layer.dataProvider().deleteFeatures([1])
        assert rows(path) == {"roads": 40, "result": 599}


def test_a_sheet_is_not_added_to_a_workbook(sites, project, tmp_path):
    gdal.VectorTranslate(str(book := tmp_path / "book.xlsx"), str(sites / "40.gpkg"), layerName="accounts")
    before = book.read_bytes()
    for target in (f"{book}|layername=result", table_in(book)):
        assert "without harm" in refusal("lisa", INPUT=sites / "40.gpkg", FIELD="v", OUTPUT=target)
    assert book.read_bytes() == before


@pytest.mark.parametrize(
    ("existing", "target"),
    [("same.tab", "same.TAB"), ("same.shp", "same.SHP"), ("same.dat", "same.tab"), ("same.xsd", "same.gml")],
)
def test_no_part_of_an_output_overwrites_another_file(existing, target, sites, project, tmp_path):
    (tmp_path / existing).write_text("mine")
    assert f"would overwrite {existing}" in refusal(
        "lisa", INPUT=sites / "40.gpkg", FIELD="v", OUTPUT=tmp_path / target
    )
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [(existing, "mine")]


@pytest.mark.parametrize("name", ["out.SHP", "out.TAB", "out.mif", "out.GPKG"])
def test_the_file_that_is_returned_is_the_one_written(name, sites, project, tmp_path):
    assert len(columns(run("lisa", INPUT=sites / "40.gpkg", FIELD="v", OUTPUT=tmp_path / name)["OUTPUT"])["v"]) == 40


@pytest.mark.parametrize("container", ["work.gpkg"], indirect=True)
def test_an_input_that_another_program_has_locked(container, monkeypatch):
    monkeypatch.setattr(sqlite3, "connect", partial(sqlite3.connect, timeout=0.05))  # not the usual 5 seconds
    layer = open_layer(f"{container}|layername=survey")
    layer.setSubsetString("fid > 0")  # so that only QGIS waits for the lock, and not we as well
    with another_program(container) as lock:
        lock()
        assert "another program writes to it" in refusal("moran", INPUT=layer, FIELD="v")
