"""Reading input files into typed frames, with each fault tied to its row. Private."""
