"""This package is the SimPy engine, which defines how the hardware behaves.

Every part that can fail is a process that works, fails and is repaired (`component`), perhaps by a crew with a spare
(`maintenance`). Requests pass through four kinds of process: a `processor` issues them, a `switch` routes them, a
`link` carries them and a `memory` accepts them. `network` wires those four together and is their clock.
A switch is made of `input_unit`s, and each link and memory has an `arbiter`.

A failure reaches the traffic through `Simulation.on_state_change` in `engine`, which has the network update its routes
and empty the buffers of the failed part. A packet that is still sent to that part is lost on the link before it.

The rest only serves these: `monitor` counts packets, and `variates` and `kernel_calls` call the compiled code that both
engines share.
"""
