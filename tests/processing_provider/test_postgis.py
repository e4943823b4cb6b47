"""Outputs to a real PostgreSQL server."""

import shlex

import pytest
from postgis_server import programs, running_server
from pytest import approx
from qgis.core import QgsProcessingOutputLayerDefinition, QgsProperty, QgsRemappingSinkDefinition, QgsVectorLayer
from qgis_support import columns, memory_layer, refusal, run
from report_checks import command_of


@pytest.fixture(scope="module")
def server():
    if programs() is None:
        pytest.skip("POSTGIS IS NOT TESTED: install postgresql and postgresql-postgis")
    with running_server() as server:
        server.sql(
            "CREATE TABLE sites (id serial PRIMARY KEY, v float8, tags jsonb, geom geometry(Point, 32633));"
            "INSERT INTO sites (v, tags, geom) SELECT sin(n), '{\"a\": 1}',"
            " ST_SetSRID(ST_MakePoint(5e5 + n % 10 * 50, 5e6 + n / 10 * 50), 32633) FROM generate_series(0, 99) n;"
            "CREATE VIEW shown AS SELECT * FROM sites; CREATE SCHEMA results"
        )
        yield server


def layer_on(server, table='"public"."sites"'):
    layer = QgsVectorLayer(f"{server.address} key='id' table={table} (geom)", "sites", "postgres")
    assert layer.isValid()
    return layer


def test_a_report_repeats_the_run_without_the_password(server, project, tmp_path):
    layer = QgsVectorLayer(f"{server.address} password='s3cret' key='id' table=sites (geom)", "sites", "postgres")
    first = run("kriging", INPUT=layer, FIELD="v", EXTENT=layer, CELL_SIZE=100, REPORT=tmp_path / "report.html")
    report = (tmp_path / "report.html").read_text("utf-8")
    assert "s3cret" not in report
    source = shlex.split(command_of(report))[4].removeprefix("INPUT=")
    assert run("kriging", INPUT=source, FIELD="v", EXTENT=layer, CELL_SIZE=100)["SUMMARY"] == first["SUMMARY"]


def test_no_spelling_of_the_input_table_erases_it(server, project):
    elsewhere = server.address.replace(server.folder, f"{server.folder}/.")
    targets = [
        f'postgres://{server.address} table="public"."sites" (geom)',
        f'postgis:{server.address} table="sites" (geom)',
        f"postgis:{elsewhere} table=sites (geom)",
    ]
    through_ogr = QgsVectorLayer(f"PG:dbname=postgres host={server.folder} port=5432 user=tester|layername=sites")
    for layer in (
        layer_on(server),
        layer_on(server, '"shown"'),
        layer_on(server, '"(SELECT * FROM sites)"'),
        through_ogr,
    ):
        for target in targets:
            assert "would overwrite an input" in refusal("lisa", INPUT=layer, FIELD="v", OUTPUT=target)
    assert server.sql("SELECT count(*) FROM shown") == "100"


def test_a_table_of_the_same_name_in_another_schema_gets_every_row(server, project):
    layer = layer_on(server)
    run("lisa", INPUT=layer, FIELD="v", OUTPUT=f'postgres://{server.address} table="results"."sites" (shape)')
    written = server.sql("SELECT lisa_i FROM results.sites WHERE shape IS NOT NULL ORDER BY id").split()
    assert list(map(float, written)) == approx(columns(run("lisa", INPUT=layer, FIELD="v")["OUTPUT"])["lisa_i"])


@pytest.mark.parametrize("count", [100, 450])
def test_rows_that_the_server_rejects_fail_the_run_with_its_reason(count, server, project):
    rows = [(f"Point({n % 10} {n // 10})", min(n, count - 2), float(n % 7)) for n in range(count)]
    layer = memory_layer("Point?crs=EPSG:32633&field=plot:integer&field=v:double", rows)
    message = refusal(
        "lisa", INPUT=layer, FIELD="v", OUTPUT=f"postgis:{server.address} key='plot' table=\"twice\" (geom)"
    )
    assert "duplicate key" in message
    assert "disk" not in message


def test_a_table_is_replaced_only_by_rows_that_the_server_accepts(server, project):
    server.sql("CREATE SCHEMA again; CREATE TABLE again.map AS SELECT 1 AS old")
    target = f'postgis:{server.address} key=\'plot\' table="again"."map" (geom)'

    def plots(last):
        rows = [(f"Point({n % 5} {n // 5})", min(n, last), float(n % 7)) for n in range(20)]
        return memory_layer("Point?crs=EPSG:32633&field=plot:integer&field=v:double", rows)

    assert "duplicate key" in refusal("lisa", INPUT=plots(18), FIELD="v", OUTPUT=target)
    assert server.sql("SELECT old FROM again.map") == "1"
    run("lisa", INPUT=plots(19), FIELD="v", OUTPUT=target)
    assert server.sql("SELECT count(lisa_i) FROM again.map") == "20"
    assert server.sql("SELECT tablename FROM pg_tables WHERE schemaname = 'again'") == "map"


def test_appended_rows_arrive_or_fail_the_run_and_never_join_the_input(server, project):
    server.sql("CREATE TABLE kept (id serial PRIMARY KEY, z float8, geom geometry(Point, 32633))")
    sites = layer_on(server)

    def appending_to(layer):
        mapping = QgsRemappingSinkDefinition()
        mapping.addMappedField("z", QgsProperty.fromField("lisa_z"))
        mapping.setDestinationFields(layer.fields())
        target = QgsProcessingOutputLayerDefinition(f"postgres://{layer.source()}")
        target.setRemappingDefinition(mapping)
        return {"INPUT": sites, "FIELD": "v", "OUTPUT": target}

    run("lisa", **appending_to(layer_on(server, '"kept"')))
    assert server.sql("SELECT count(z) FROM kept") == "100"
    server.sql("ALTER TABLE kept ADD CHECK (z > 0) NOT VALID")
    assert "check constraint" in refusal("lisa", **appending_to(layer_on(server, '"kept"')))
    assert "would overwrite an input" in refusal("lisa", **appending_to(sites))
