"""One cleared day, under one pricing rule or several."""
