"""Paper and files: PDFs, letters home and spreadsheets."""
