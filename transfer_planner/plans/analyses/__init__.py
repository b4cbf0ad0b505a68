"""One scenario solved several ways: fleet sizes, hubs, times, strategies, vehicles or changes of bus."""
