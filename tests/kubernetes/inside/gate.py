"""Preloaded by workers, so that a test can stop a run in its hazard stage.

While the file NAME.closed exists, such a task of the store NAME waits, and leaves NAME.reached.
It gives up its thread meanwhile, so that other stages go on.
"""

import os
import time
from pathlib import Path


def dask_setup(worker):
    from distributed import secede

    from workflows.storage.parts import Part

    save = Part.save

    def save_when_open(key, folder, *result):
        store, _, stage = folder.url.partition("/run/tasks/")
        gate = Path(os.environ["TEST_GATES"], store.rpartition("/")[2])
        if stage == "psha":
            secede()
        while stage == "psha" and gate.with_suffix(".closed").exists():
            gate.with_suffix(".reached").touch()
            time.sleep(0.1)
        return save(key, folder, *result)

    Part.save = save_when_open
