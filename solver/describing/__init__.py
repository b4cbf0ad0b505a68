"""What a plan means for children, schools and drivers."""
