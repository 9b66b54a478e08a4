"""The census: public files that were drawn and not chosen, run on the league's harness."""

COLLECTION = "census"
SECONDS_FOR_A_FILE = 10
