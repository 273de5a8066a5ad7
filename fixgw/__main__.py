"""`python -m fixgw` is the `fixgw` command."""

from fixgw.cli import main

if __name__ == "__main__":
    main()
