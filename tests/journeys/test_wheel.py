import json
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest
from playwright.sync_api import expect

from solver.methods.compiled import cache
from tests.support.application import started, user_environment
from tests.support.scenarios import three_schools

CHECKOUT = Path(__file__).parents[2]


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """A built wheel's console script, in an environment with our dependencies but not the checkout."""
    folder = tmp_path_factory.mktemp("wheel")
    subprocess.run([sys.executable, "-m", "build", "--no-isolation", "-o", folder, CHECKOUT], check=True)
    home = folder / "venv"
    venv.create(home, symlinks=True)
    pip = [sys.executable, "-m", "pip", "--python", home / "bin/python"]
    subprocess.run([*pip, "install", "--no-deps", "--no-index", *folder.glob("*.whl")], check=True)
    # A folder that is added this way has its own .pth files ignored, the editable install's among them.
    [packages] = home.glob("lib/*/site-packages")
    (packages / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    # A kernel's folder is named after its source, so the wheel finds these only if it has all of that.
    for built in filter(Path.exists, map(cache.folder, cache.KERNELS)):
        shutil.copytree(built, folder / "cache" / built.name)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TRANSFER_PLANNER_CACHE", str(folder / "cache"))
        yield home / "bin/transfer-planner"


def test_the_wheel_solves_a_file(installed, tmp_path):
    (tmp_path / "district.json").write_text(json.dumps(three_schools()))
    command = [installed, "solve", "district.json", "--strategy", "circuit", "--objective", "miles"]
    result = subprocess.run(command, cwd=tmp_path, env=user_environment(), capture_output=True, check=True)
    assert json.loads(result.stdout)["totals"]["miles"] == 4


def test_the_wheel_serves_pages_examples_and_a_worker(installed, visit, tmp_path):
    with started(tmp_path, [installed]) as application, visit(application) as director:
        director.create_account()
        director.open_example("Springdale")
        director.solve("Direct only")
        expect(director.page.locator(".map .arrow").first).to_be_visible()
        director.follow("Help")
        expect(director.page.locator("article img").first).not_to_have_js_property("naturalWidth", 0)
