"""Strategic bidding in day-ahead electricity markets with non-convex costs."""
