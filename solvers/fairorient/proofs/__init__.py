"""What makes a "no" checkable: obstructions for people, and certificates for machines."""
