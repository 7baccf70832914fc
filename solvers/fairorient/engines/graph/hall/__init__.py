"""Lower bounds that count: agents who together need more than their goods can give (Hall's condition), by flow."""
