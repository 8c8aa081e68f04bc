"""The JSON formats of VROOM."""
