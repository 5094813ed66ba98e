"""`netsim topology`: a network's properties, its export and its drawing."""
