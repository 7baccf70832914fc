"""`python -m fairorient_api` is the `fairorient` command."""

from fairorient_api.cli.main import main

if __name__ == "__main__":
    main()
