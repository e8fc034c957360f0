"""What people are told, on their page of notices, by mail and by push."""
