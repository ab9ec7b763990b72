"""The CSV folders that PyPSA exports."""
