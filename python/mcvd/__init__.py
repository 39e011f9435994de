"""Channel coding for molecular communication via diffusion.

Each command is a function, with the flags' names as keywords:

    rows = mcvd.ber("ckm:4,5", molecules=range(100, 301, 25), counts="gaussian")
    rows[0]["ber"]
"""

import importlib as _importlib
import typing as _typing

from . import _native

__version__: str = _native.VERSION

if _typing.TYPE_CHECKING:
    from ._api import *  # noqa: F403
    from ._api import __all__ as __all__
else:
    # Loaded on first use, so that the command starts without NumPy.

    def __getattr__(name: str) -> object:
        if name == "__all__" or not name.startswith("_"):
            api = _importlib.import_module("._api", __name__)
            globals().update({name: getattr(api, name) for name in ["__all__", *api.__all__]})
        if name not in globals():
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return globals()[name]

    def __dir__() -> list[str]:
        return [*__getattr__("__all__"), "__version__"]
