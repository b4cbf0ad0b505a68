import json
import subprocess
import sys

import pytest

from solver.formats.documents import read_scenario
from tests.support import tiny_town
from transfer_planner.cli.main import main


@pytest.fixture
def arguments(tmp_path):
    def write(document, extract):
        (tmp_path / "town.json").write_text(json.dumps(document))
        return ["roads", str(tmp_path / "town.json"), "--osm", str(extract)]

    return write


def test_it_writes_the_scenario_with_road_tables_and_nothing_else(arguments, extract, capfd):
    document = tiny_town.scenario() | {"owner": "kept"}
    assert main(arguments(document, extract)) == 0
    out, err = capfd.readouterr()
    result = json.loads(out)
    assert read_scenario(result).travel.miles[0, 1] == 250
    assert result == document | {"travel": result["travel"]}
    assert "OpenStreetMap contributors" in err


def test_it_names_every_misplaced_school_and_keeps_the_old_output(arguments, extract, tmp_path, capfd):
    document, output = tiny_town.scenario(), tmp_path / "old.json"
    document["schools"] += [tiny_town.school("island", 2, 14), tiny_town.school("ridge", 20, 1)]
    output.write_text("old")
    assert main([*arguments(document, extract), "--output", str(output)]) == 2
    err = capfd.readouterr().err
    assert "Island Elementary (schools[4]) is unreachable" in err
    assert "Ridge Elementary (schools[5]) is outside" in err
    assert output.read_text() == "old"


def test_without_the_engine_the_program_starts_and_roads_say_why(arguments, tmp_path):
    program = (
        "import sys; sys.modules.update(valhalla=None, osmium=None, shapely=None);"
        "from transfer_planner.cli.main import main; sys.exit(main())"
    )
    command = [sys.executable, "-c", program, *arguments(tiny_town.scenario(), tmp_path / "town.osm.pbf")]
    done = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert done.returncode == 2
    assert done.stderr.startswith("transfer-planner: Road times need")
