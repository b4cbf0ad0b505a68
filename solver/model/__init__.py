"""What a district, a request and a plan are. It reads and writes nothing."""
