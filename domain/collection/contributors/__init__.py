"""The people who work for a buyer: their records, bonuses and invitations."""
