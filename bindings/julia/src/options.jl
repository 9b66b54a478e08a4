"The `default` and the `help` of each option, by its name."
const OPTIONS = (
# The options, from `make header`.
    relaxation=(default="auto", help="Which relaxation gives the bound: `auto`, `orthogonal`, `bcd`, `lasserre`, `lp`, `dnn` or `cycles`."),
    rank=(default="none", help="The length of the relaxation's vectors, from 1 to 4096. With none, it is chosen for the node."),
    sweeps=(default="none", help="The most sweeps in one run, or at one node of a search."),
    tolerance=(default="0.0001", help="A run has converged when about this share of the bound is left to gain."),
    target=(default="none", help="A call stops as soon as its proved bound reaches this total."),
    time_limit=(default="none", help="The most seconds of wall time for one call. The command counts them from when the file is read."),
    roundings=(default="none", help="How many roundings to try; 0 looks for no assignment. With none, a node with a cutoff gets one, and any other a thorough search. Past 32, each only buys more local search, so 1e9 fills any time limit."),
    nodes=(default="none", help="The most nodes in one search."),
    gap=(default="none", help="An assignment counts as optimal when the bound is within this share of its total. With none, integer and decimal costs are solved exactly, and real ones to 1e-12."),
    memory_limit=(default="2147483648", help="The most bytes that a bounder and its threads take beside the model. Past it, bounds get weaker or slower."),
    threads=(default="1", help="The threads that a call may use, from 1 to 256, the caller's included. No thread outlives its call."),
    seed=(default="0", help="Seeds every random choice."),
# The end of the options.
)

function options_help()
    lines = ("- `$name` (default $(option.default)): $(option.help)\n" for (name, option) in pairs(OPTIONS))
    return "# Options\n\n" * join(lines)
end
