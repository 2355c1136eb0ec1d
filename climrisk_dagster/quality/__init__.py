"""Suites and key checks: which tables stop a run, and which records drop out. Private."""
