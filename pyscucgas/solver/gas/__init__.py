"""The gas side: the network, its linearisation, and its outages."""
