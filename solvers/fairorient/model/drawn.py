"""The hook by which Jupyter shows a picture."""

import importlib


class Drawn:
    """For whatever `fairorient.drawing` can draw. That is a layer above, and is loaded only when a notebook asks."""

    __slots__ = ()

    def _repr_svg_(self) -> str | None:
        picture: str | None = importlib.import_module("fairorient.drawing.svgfile").preview(self)
        return picture
