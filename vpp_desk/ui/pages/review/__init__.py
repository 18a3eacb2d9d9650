"""The review page: who delivered, who did not, and why."""
