"""The action menu: what it offers, where its highlight is, and the pace of scanning."""
