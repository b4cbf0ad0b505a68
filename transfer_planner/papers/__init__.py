"""Turns plain descriptions into PDFs and workbooks, with no Django."""
