"""Brings spreadsheets into scenarios: the wizard, and the kinds of sheet that it knows."""
