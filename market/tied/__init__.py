"""The fast engine for fleets whose periods or units are tied by linear rows: ramps, reservoirs, further reserves."""
