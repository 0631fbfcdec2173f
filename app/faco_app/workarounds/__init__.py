"""Mends for faults of our dependencies. Each says which releases need it. Only these use private members."""
