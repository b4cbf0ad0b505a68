"""Published versions of the plan, day types, and what is in force on a date."""
