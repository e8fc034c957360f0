"""The columns that queries use. Constraints, indexes and triggers are in the migrations."""
