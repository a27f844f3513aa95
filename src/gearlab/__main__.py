"""Sets the process up for the `gearlab` command, and ends it cleanly."""

import atexit
import errno
import gc
import io
import os
import sys

from gearlab.cli.exits import INTERRUPTED, PIPE_CLOSED, discard_stdout
from gearlab.errors import GearlabError


def main() -> None:
    # The matrices are tiny, so threads would only cost start-up time and idle CPU.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Looking for pydantic's plug-ins reads the list of every installed package.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")
    # Loading makes many objects and no garbage, and at the exit there is no point in collecting.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    for stream in (sys.stdin, sys.stdout, sys.stderr):
        # A Windows pipe may lack α, and typed bytes may be anything.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    try:
        from gearlab.cli.main import gearlab

        gearlab(prog_name="gearlab")
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    except OSError as error:
        # Files and ports explain their own errors, which leaves stdout.
        is_closed = sys.platform == "win32" and error.errno == errno.EINVAL  # its word for a pipe
        if not is_closed and error.errno != errno.ENOSPC:
            raise
        discard_stdout()
        if not is_closed:
            print("Error: The disk is full. Free some space and try again.", file=sys.stderr)
        sys.exit(PIPE_CLOSED if is_closed else GearlabError.exit_status)


if __name__ == "__main__":
    main()
