"""This package is the SimPy engine, which defines how the hardware behaves.

Every part that can fail is a process that works, fails and is repaired (`component`), perhaps by a crew with a spare
(`maintenance`). Requests pass through four kinds of process: a `processor` issues them, a `switch` routes them, a
`link` carries them and a `memory` accepts them. `network` wires those four together and is their clock.

The rest serves them, and can be left unread: `engine` runs replications, `monitor` counts packets, and `variates` and
`kernel_calls` call the compiled code that both engines share.
"""
