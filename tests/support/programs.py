"""Finds the programs that tests run. As a script, it prints the Debian packages of those that are missing."""

import shutil
from pathlib import Path

MAC_CHROME = "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome"
# Without the last two, Chromium emulates a graphics card on the processor.
CHROMIUM_FLAGS = ["--disable-quic", "--disable-gpu", "--disable-software-rasterizer"]


def chromium() -> str | None:
    """The headless shell comes first: the same engine, without the cost of the browser's own windows."""
    names = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome", MAC_CHROME)
    found = map(shutil.which, names)
    return next(filter(None, found), None)


def redis() -> str | None:
    return shutil.which("redis-server")


def nginx() -> str | None:
    return shutil.which("nginx") or shutil.which("/usr/sbin/nginx")


def postgres_folder() -> Path | None:
    """Debian keeps the server's programs off the PATH."""
    initdb = shutil.which("initdb") or max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None)
    return Path(initdb).resolve().parent if initdb else None


if __name__ == "__main__":
    packages = {
        "chromium-headless-shell": chromium(),
        "redis-server": redis(),
        "nginx-light": nginx(),
        "postgresql": postgres_folder(),
    }
    packages |= {name: shutil.which(name) for name in ("curl", "jq", "npm")}
    print(*(package for package, found in packages.items() if not found))
