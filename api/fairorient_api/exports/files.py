"""Write an export so that a file of its name is always complete."""

import os
import secrets
from collections.abc import Iterable
from pathlib import Path


def save(blocks: Iterable[bytes], path: str | os.PathLike[str]) -> None:
    """If the blocks break off, an earlier file of that name stays as it was. A pipe or a device is written directly."""
    if os.path.exists(path) and not os.path.isfile(path):
        with open(path, "wb") as device:
            device.writelines(blocks)
        return
    target = Path(path).resolve()
    partial = target.with_name(f".{secrets.token_hex(6)}.partial")
    try:
        with partial.open("xb") as file:
            file.writelines(blocks)
        partial.replace(target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None
    finally:
        partial.unlink(missing_ok=True)
