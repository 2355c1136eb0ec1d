"""New project folders: the settings template, empty tables and a simulated book. Private."""
