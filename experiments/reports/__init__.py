"""`report.html`, with its pictures and tables, built from the files of a run."""
