"""The command line. Nothing here imports numba until a command needs a kernel."""


def main() -> None:
    """Run the `ftoracle` command."""
    from ftoracle.cli.app import run

    run()
