"""The checks of `koefude doctor` that need no toolkit. Each imports what it examines, since that may be broken."""
