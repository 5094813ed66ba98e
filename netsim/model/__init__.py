"""What both engines share: networks, ageing, criteria and bandwidth."""
