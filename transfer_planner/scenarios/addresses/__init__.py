"""Schools that wait for a location, and the geocoder that can find one."""
