"""Reading company files and writing results safely."""
