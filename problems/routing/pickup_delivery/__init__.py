"""Code that the pickup-and-delivery problems share: file formats, encoding and constraints."""
