"""What every part of the library shares: input checks, random numbers and printed reports."""
