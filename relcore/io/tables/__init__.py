"""The one reader: files as people save them, turned into columns, with an account of what was read."""
