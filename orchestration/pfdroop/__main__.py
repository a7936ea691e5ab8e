"""`python -m pfdroop`."""

from pfdroop.cli import main

if __name__ == "__main__":
    main()
