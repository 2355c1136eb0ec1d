"""The working behind one record's figures, from its input rows to its capital."""
