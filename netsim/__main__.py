"""This module runs the command line for `python -m netsim`."""

from netsim.cli import main

if __name__ == "__main__":
    main()
