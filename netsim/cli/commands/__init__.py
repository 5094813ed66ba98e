"""This package carries out the commands.

`netsim.cli.app` imports each module late, so that no command waits for the libraries of another.
"""
