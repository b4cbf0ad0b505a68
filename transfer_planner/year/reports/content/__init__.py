"""What each sheet, letter and table says."""
