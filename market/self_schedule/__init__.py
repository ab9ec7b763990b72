"""What each unit would do if it chose its own schedule at given prices."""
