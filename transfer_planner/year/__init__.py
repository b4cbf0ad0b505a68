"""Running the year: what is published, who rides, changes and papers."""
