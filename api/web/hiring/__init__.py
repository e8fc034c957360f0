"""The pages of hiring, for trainers and for employers."""
