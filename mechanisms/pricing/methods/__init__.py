"""The LPs and QPs behind the pricing rules."""
