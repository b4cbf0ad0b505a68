"""Finding your way: the menus, a new district's checklist, and Help."""
