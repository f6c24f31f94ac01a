"""Each explorer's time to compute against its time to draw: `python benchmarks/explorers.py`."""

import importlib
import pkgutil

import numpy as np
from threadpoolctl import threadpool_limits

from dspteach import explorers

if __name__ == "__main__":
    print(f"{'at its default setting':44} compute (s)  draw (s)  ratio")
    for module in pkgutil.iter_modules(explorers.__path__):
        members = vars(importlib.import_module(f"dspteach.explorers.{module.name}"))
        for name in [name for name in members if name.startswith("explore")]:
            with threadpool_limits(1):
                panel, times = members[name](), []
                for _ in range(5):
                    panel.redraw()
                    times.append(panel.seconds)
            compute, draw = np.median(times, axis=0)
            print(f"{module.name + '.' + name:44} {compute:11.3f} {draw:9.3f} {compute / draw:6.2f}")
