"""The exceptions, which carry the library's messages."""


class Error(Exception):
    """The base of bornite's exceptions."""

    __module__ = "bornite"


class InputError(Error, ValueError):
    """A parameter, card, process or argument is wrong."""

    __module__ = "bornite"


class BadPointError(InputError):
    """A point is not valid. The message counts points from 0, over the flattened leading axes."""

    __module__ = "bornite"


class NoTreeAmplitudeError(InputError):
    """The process has no tree amplitude in the Standard Model: it may be taken as zero."""

    __module__ = "bornite"


class UnsupportedError(Error):
    """The request lies outside the library or its `memory_limit`: it must not be taken as zero."""

    __module__ = "bornite"
