"""Where the compiled search is kept. Looking there does not import Numba."""

import atexit
import hashlib
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import cache
from importlib.metadata import version
from pathlib import Path

import platformdirs


@cache
def cache_folder() -> Path:
    """Named after the source, because Numba alone misses edits to helpers in other files."""
    package = Path(__file__).parent
    constants = [
        package.parents[1] / "model" / "units.py",
        package.parents[1] / "model" / "objective.py",
        package / "records.py",
    ]
    sources = [*sorted((package / "kernel").glob("*.py")), *constants, package / "compiling.py"]
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in sources))
    digest.update(f"{package} {version('numba')} {version('numpy')} {sys.version}".encode())
    root = os.environ.get("TRANSFER_PLANNER_CACHE") or platformdirs.user_cache_dir("transfer-planner")
    try:
        Path(root).mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=root).close()
    except OSError:
        root = tempfile.mkdtemp(prefix="transfer-planner-")
        atexit.register(shutil.rmtree, root, ignore_errors=True)
    return Path(root) / f"search-{digest.hexdigest()[:16]}"


def is_cached() -> bool:
    return any(cache_folder().rglob("*.nbc"))


def compile_unless_stopped(should_stop: Callable[[], bool]) -> bool:
    """Fills the cache from another process, because a compiler in this one could not be interrupted."""
    environment = os.environ | {"TRANSFER_PLANNER_CACHE": str(cache_folder().parent)}
    code = "import sys; sys.path.insert(0, sys.argv[1]); import solver.methods.search.engine as e; e.engine()"
    command = [sys.executable, "-P", "-c", code, str(Path(__file__).parents[3])]
    quiet = subprocess.DEVNULL
    with subprocess.Popen(command, env=environment, stdin=quiet, stdout=quiet, stderr=quiet) as compiler:
        try:
            while not should_stop():
                try:
                    compiler.wait(0.1)
                except subprocess.TimeoutExpired:
                    continue
                return True
            return False
        finally:
            compiler.kill()
