"""The steps that workflows take. Each can be repeated without harm."""
