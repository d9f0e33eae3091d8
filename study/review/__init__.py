"""What people do with the scanned returns: settle answers, name pages, choose sheets, read notes, check."""
