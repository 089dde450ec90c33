"""`python -m busbridge` is the `busbridge` command."""

from busbridge.cli import main

if __name__ == "__main__":
    main(prog_name="busbridge")
