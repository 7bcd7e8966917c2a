"""Print what cocopp makes of a data set, or of its best of 2009, as JSON.

It is a process of its own, since cocopp changes Matplotlib's settings, and as it is imported it
tries to download a list of archives into the user's cache.
"""

import contextlib
import json
import os
import socket
import sys
import tempfile
import urllib.request


def refuse(*arguments, **options):
    raise OSError("The tests use no network.")


def figures(data, targets):
    return {
        "algorithm": data.algId,
        "function": data.funcId,
        "dimension": data.dim,
        "instances": data.instancenumbers,
        "hits": [row[: len(data.instancenumbers)].tolist() for row in data.detEvals(targets)],
        "ert": [float(each) for each in data.detERT(targets)],
    }


def answer(path):
    import cocopp

    targets = [10.0 ** (fifths / 5) for fifths in range(10, -41, -1)]
    cocopp.genericsettings.balance_instances = False
    if path != "best2009":
        return [figures(data, targets) for data in cocopp.pproc.DataSetList(path)]
    cocopp.testbedsettings.load_current_testbed("bbob", cocopp.pproc.TargetValues)
    best = cocopp.bestalg.load_reference_algorithm("refalgs/best2009-bbob.tar.gz")
    return [
        {"function": f, "dimension": d, "ert": [float(each) for each in data.detERT(targets)]}
        for (d, f), data in best.items()
    ]


if __name__ == "__main__":
    urllib.request.urlretrieve = urllib.request.urlopen = refuse
    socket.getaddrinfo = socket.socket.connect = refuse
    with tempfile.TemporaryDirectory() as home, contextlib.redirect_stdout(sys.stderr):
        import matplotlib.font_manager  # noqa: F401  (with its own cache, which is slow to build)

        os.environ.update(HOME=home, XDG_CACHE_HOME=home)
        os.chdir(home)
        result = answer(sys.argv[1])
    print(json.dumps(result))
