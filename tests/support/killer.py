"""Start a sweep again and again, and kill it at seeded moments. Run as a script.

Each sweep is forked from this process, which spares it the seconds that imports take.
"""

import os
import random
import shutil
import signal
import sys
import time
from pathlib import Path

from globopt.cli import main

KILLS = 20


def files():
    return set(Path("results/runs").glob("*.json"))


if __name__ == "__main__":
    words, moments = sys.argv[1:], random.Random(0)
    main([*words, "problem.count=1", "results_dir=warm"])
    for kill in range(KILLS):
        before = files()
        if not (child := os.fork()):
            os._exit(main(words))
        # Most fall among the trials and the saves, and some while it plans.
        while kill % 5 and files() == before:
            time.sleep(0.001)
        time.sleep(moments.uniform(0, 0.04 if kill % 5 else 0.3))
        number = moments.choice([signal.SIGKILL, signal.SIGKILL, signal.SIGTERM, signal.SIGINT])
        os.kill(child, number)
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        assert status != 0, "the sweep ended before it was killed"
        Path("results").mkdir(exist_ok=True)
        shutil.copytree("results", f"after_{kill}")
