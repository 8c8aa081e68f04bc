"""What planners take away and bring back: route sheets, maps for a GIS, and plans to start from."""
