"""The board paper: one `model.Paper`, which the PDF, the workbook, the page and the API all read."""
