"""What every app shares: form rendering, wording filters, maps and downloads."""
