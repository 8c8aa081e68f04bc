"""Reading users' own tables from CSV and xlsx files, however a spreadsheet saved them."""
