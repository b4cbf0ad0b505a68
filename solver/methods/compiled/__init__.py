"""What the two compiled searches share: the cache, random numbers, lanes and the race."""
