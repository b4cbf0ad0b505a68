"""Making plans: solving, editing by hand, asking what if and comparing."""
