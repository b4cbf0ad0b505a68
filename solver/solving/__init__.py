"""One run: the methods in turn, and the reasons and fixes when none finds a plan."""
