"""`python -m cli`, which is how the embedded stack starts its parts."""

from cli.main import main

main()
