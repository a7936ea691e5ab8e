"""Plots, HTML pages and terminal output, made from plain tables and summaries."""
