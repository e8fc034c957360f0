"""What is served without a key."""
