"""Answers from code that shares nothing with the engines."""
