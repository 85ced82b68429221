"""The command line. Nothing here imports numba until a command needs a kernel."""

import atexit
import gc

_OBJECTS_BETWEEN_COLLECTIONS = 1_000_000  # the libraries for a ranking and its map make half that


def main() -> None:
    """Run the `ftoracle` command.

    Much of a short run is spent importing libraries, whose objects never become garbage. So the
    collector runs seldom, and does not go through them once more at the exit.
    """
    usual = gc.get_threshold()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS, *usual[1:])
    atexit.register(gc.freeze)
    try:
        from ftoracle.cli.app import run

        run()
    finally:
        gc.freeze()  # these two make all objects old, or the next line would start a collection
        gc.unfreeze()
        gc.set_threshold(*usual)
