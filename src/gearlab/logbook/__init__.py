"""The SQLite logbook. Rows are only ever added."""
