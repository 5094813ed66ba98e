"""What the commands do. `netsim.cli` imports each late, so that none waits for the libraries of another."""
