"""What is made from a published run: explanations and exports."""
