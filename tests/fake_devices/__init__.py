"""Stand-ins for gauges, written from the makers' descriptions. They use none of gearlab's code."""
