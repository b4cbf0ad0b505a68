"""The compiled inner loop. Nothing here allocates, reads the clock or touches a Python object."""
