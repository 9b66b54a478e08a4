"""The league: public files that lowbound and its peers try to solve in a fixed time."""
