"""The ways to dispatch a commitment, (19)–(21): without gas, as one LP, or by consensus."""
