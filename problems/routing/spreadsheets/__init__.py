"""Users' own tables, in CSV or xlsx, as people really save them."""
