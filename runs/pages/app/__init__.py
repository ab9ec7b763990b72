"""The page of `bidgame app`. Python plays the games and says what to show; the scripts in static/ only draw it."""
