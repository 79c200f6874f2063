"""The study that the cluster is tested on, and a look into its results from outside."""

from pathlib import Path

STUDY = Path(__file__).with_name("study.toml")


def tables(filesystem, out):
    """The bytes of every table, by its name."""
    return {Path(path).name: filesystem.cat_file(path) for path in filesystem.find(f"{out}/tables")}


def finished_tasks(filesystem, out):
    """When each stored task's result was written."""
    stored = filesystem.find(f"{out}/run/tasks", detail=True)
    return {path: entry["LastModified"] for path, entry in stored.items() if path.endswith(".npz")}
