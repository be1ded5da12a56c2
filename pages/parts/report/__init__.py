"""What leaves the app: the workbook, the printable report, and text for the terminal."""
