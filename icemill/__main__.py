"""``python -m icemill`` is the ``icemill`` command."""

from icemill.cli.main import main

if __name__ == "__main__":
    raise SystemExit(main())
