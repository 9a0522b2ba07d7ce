"""Ship propulsion in ice. Each study is one function that takes a case and returns a typed result, in SI units.

>>> import icemill
>>> result = icemill.simulate_transit(icemill.load_case("icebreaker"))
"""

import lazy_loader

# Each name in `__init__.pyi` is imported on first use, so that starting the command line loads no numerical library.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
