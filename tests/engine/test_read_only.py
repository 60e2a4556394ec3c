import os
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

# Root ignores permissions, so the child becomes another user. That user may be unable to read the
# installation, so the child first opens a writable index, which imports all that is needed.
OPEN_AS_A_USER = """
import os
from caesar_agent.engine import LocalIndex, LocalIndexError

LocalIndex("warm-up").sources()
if os.geteuid() == 0:
    os.setuid(65534)
try:
    print(LocalIndex("index").sources())
except LocalIndexError as error:
    print(error)
"""


@pytest.mark.skipif(os.name != "posix", reason="needs file permissions")
@pytest.mark.parametrize(("mode", "printed"), [(0o555, "read-only"), (0o777, "[]")])
def test_an_index_needs_a_writable_folder(mode, printed):
    # The parents of `tmp_path` are closed to other users.
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        folder.chmod(0o755)
        (folder / "index").mkdir()
        (folder / "index").chmod(mode)
        command = [sys.executable, "-c", OPEN_AS_A_USER]
        finished = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert printed in finished.stdout, finished.stdout + finished.stderr
