"""All that lies between a Case and a Result."""
