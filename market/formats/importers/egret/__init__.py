"""Egret's JSON model data."""
