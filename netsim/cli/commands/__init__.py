"""What the commands do. `netsim.cli.app` imports each late, so that none waits for the libraries of another."""
