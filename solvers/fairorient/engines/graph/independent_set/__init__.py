"""Dense conflicts between precious goods, by branch and bound on a compact form. Start at `options`."""
