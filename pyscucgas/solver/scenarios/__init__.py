"""One commitment for several scenarios. Start reading at `search.py`."""
