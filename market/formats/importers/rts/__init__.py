"""The folders of RTS-GMLC and Prescient."""
