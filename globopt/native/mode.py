"""Checked mode: kernels run as plain Python, so every index is checked and debuggers work."""

import os

IS_CHECKED = any(
    os.environ.get(name, "").lower() not in ("", "0", "false", "no")
    for name in ("GLOBOPT_CHECKED", "NUMBA_DISABLE_JIT")
)
