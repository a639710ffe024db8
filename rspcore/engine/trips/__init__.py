"""Which trips there are, and how much each counts."""
