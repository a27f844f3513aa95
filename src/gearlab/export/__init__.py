"""Reports and files, all drawn from stored records and results."""
