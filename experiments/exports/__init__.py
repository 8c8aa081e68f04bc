"""A solution as files for people and other programs: route sheets and GeoJSON."""
