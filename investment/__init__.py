"""The long run: which fleet is cheapest, and which one a pricing rule pays for."""
