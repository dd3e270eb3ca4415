"""What is asked of any engine."""
