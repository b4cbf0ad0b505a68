"""Districts, their people, who may see what, and the audit trail."""
