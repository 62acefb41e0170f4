"""The last release, taken from git, as a peer: the same program runs on its source and on today's."""

import io
import json
import os
import subprocess
import sys
import tarfile
from pathlib import Path
from typing import Any

from rows import Skipped

COMMIT = "0baa495"
PEER = f"commit {COMMIT}"
ROOT = Path(__file__).parents[1]
_FLOORS = ("cli", "configs", "core", "flows", "formats", "reports", "tasks")


def released_environment(folder: Path) -> dict[str, str]:
    """In which Python imports the released Mudline, unpacked into `folder`."""
    command = ["git", "-C", str(ROOT), "archive", "--prefix=mudline/", COMMIT, *_FLOORS]
    try:
        archive = subprocess.run(command, capture_output=True, check=True).stdout
    except OSError as error:
        raise Skipped(f"git cannot be run to get {PEER}: {error.strerror}") from None
    except subprocess.CalledProcessError as error:
        raise Skipped(f"git does not have {PEER} here: {error.stderr.decode().strip()}") from None
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
    (folder / "mudline/__init__.py").touch()
    environment = os.environ | {"PYTHONPATH": str(folder)}
    # As an installation has, so that neither side spends its time compiling.
    subprocess.run([sys.executable, "-m", "compileall", "-q", str(folder)], check=True)
    where = [sys.executable, "-c", "import mudline.flows as flows; print(flows.__file__)"]
    assert subprocess.check_output(where, env=environment, text=True).startswith(str(folder))
    return environment


def program(name: str, environment: dict[str, str], **arguments: Any) -> Any:
    """What a program in peers/ prints last, as JSON."""
    command = [sys.executable, str(Path(__file__).with_name("peers") / f"{name}.py"), json.dumps(arguments)]
    return json.loads(subprocess.check_output(command, env=environment, text=True).splitlines()[-1])
